import type { Permission, ServiceCommand } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import {
  ANYONE,
  LOGGED_IN,
  operatorsWith,
  serviceCommand,
} from "../../../commands/services/service.ts";
import { Failure } from "../../../protocol/failure.ts";
import { sameName } from "../../../protocol/fold_case.ts";
import { RANK, type Rank, RANKS } from "../../../protocol/ranks.ts";
import type { ChannelAccess, Standing } from "./access.ts";
import type { Descriptions } from "./descriptions.ts";
import type { Ownership } from "./ownership.ts";
import type { Ranking } from "./ranking.ts";

/** The code behind ChanServ's commands, which is loaded with the feature. */
export interface ChanServ {
  readonly access: ChannelAccess;
  readonly ownership: Ownership;
  readonly ranks: Ranking;
  readonly descriptions: Descriptions;
}

const service = "ChanServ";

const CHANNEL_OPERATORS = operatorsWith("channels");

/** ChanServ's commands. The first parameter of each that takes a standing is the channel. */
export function chanServCommands(code: (context: Context) => ChanServ): ServiceCommand[] {
  const holdersOf = (least: Standing): Permission => ({
    description: least === "founder"
      ? "For the channel's founder."
      : `You need a kept rank of ${RANKS[least].title} or above.`,
    refuse: (context, [name = ""]) => code(context).access.refuse(context, name, least),
  });
  const giving = (name: string, rank: Rank, help: string): ServiceCommand =>
    serviceCommand({
      service,
      name,
      syntax: "<channel> [<nick>]",
      help,
      who: holdersOf(rank),
      params: { min: 1, max: 2 },
      penalty: 1,
      run: (context, [channel, nick]) => code(context).ranks.give(context, channel, rank, nick),
    });
  return [
    serviceCommand({
      service,
      name: "REGISTER",
      syntax: "<channel>",
      help: "Become the founder of a channel in which you are an operator.\n" +
        "You get +q whenever you join. Its topic, modes, lists and history stay when it is empty.",
      who: LOGGED_IN,
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [channel]) => code(context).ownership.register(context, channel),
    }),
    serviceCommand({
      service,
      name: "UNREGISTER",
      aliases: ["DROP"],
      syntax: "<channel>",
      help: "Give up a channel, with its kept ranks.\n" +
        "Unless it has mode P, it ends when it is empty, and anyone may then create it again.",
      who: holdersOf("founder"),
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [channel]) => code(context).ownership.unregister(context, channel),
    }),
    serviceCommand({
      service,
      name: "AMODE",
      syntax: "<channel> [+|-<rank> <account>]",
      help: "Keep a rank for an account, remove it, or list the kept ranks.\n" +
        "The ranks are q, a, o, h and v. An account keeps one, gets it at each JOIN, and can join\n" +
        "despite mode i. You may change the ranks that your own kept rank could change with MODE,\n" +
        "and give up your own.",
      who: holdersOf(RANK.voice),
      params: { min: 1, max: 3 },
      penalty: 1,
      run: (context, [channel, change, account]) =>
        change === undefined
          ? code(context).descriptions.keptRanks(context, channel)
          : code(context).ranks.keep(context, channel, change, account),
    }),
    giving("OP", RANK.op, "Make yourself or another member an operator, until they leave."),
    giving(
      "HALFOP",
      RANK.halfOp,
      "Make yourself or another member a half-operator, until they leave.\n" +
        "To give it to another member, your kept rank must be operator or above.",
    ),
    giving(
      "VOICE",
      RANK.voice,
      "Give yourself or another member voice, until they leave.\n" +
        "To give it to another member, your kept rank must be half-operator or above.",
    ),
    serviceCommand({
      service,
      name: "DEOP",
      syntax: "<channel> [<nick>]",
      help: "Take +o from yourself or another member.\n" +
        "It also removes +a and +q, if your own kept rank is high enough.\n" +
        "A kept rank returns at the member's next JOIN.",
      who: holdersOf(RANK.op),
      params: { min: 1, max: 2 },
      penalty: 1,
      run: (context, [channel, nick]) => code(context).ranks.take(context, channel, nick),
    }),
    serviceCommand({
      service,
      name: "INVITE",
      syntax: "<channel>",
      help: "Get an invitation, with which you can join once despite mode i and bans.",
      who: holdersOf(RANK.halfOp),
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [channel]) => code(context).ranks.invite(context, channel),
    }),
    serviceCommand({
      service,
      name: "UNBAN",
      syntax: "<channel>",
      help: "Remove the bans that keep you out.",
      who: holdersOf(RANK.halfOp),
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [channel]) => code(context).ranks.unban(context, channel),
    }),
    serviceCommand({
      service,
      name: "INFO",
      syntax: "<channel>",
      help: "Describe a registered channel.\n" +
        "With a kept rank of half-operator or above, you also see its key.",
      who: ANYONE,
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [channel]) => code(context).descriptions.info(context, channel),
    }),
    serviceCommand({
      service,
      name: "LIST",
      syntax: "[<mask>]",
      help: "List your channels, or the registered channels that match a mask.",
      who: ANYONE,
      params: { min: 0, max: 1 },
      penalty: 1,
      run: (context, [mask]) => code(context).descriptions.list(context, mask),
    }),
    serviceCommand({
      service,
      name: "TRANSFER",
      syntax: "<channel> <account>",
      help: "Offer a channel to another account.\n" +
        "Once it accepts, you have no rank there. Name your own account to withdraw the offer.",
      who: holdersOf("founder"),
      params: { min: 2, max: 2 },
      penalty: 2,
      run: (context, [channel, to]) => code(context).ownership.offer(context, channel, to),
    }),
    serviceCommand({
      service,
      name: "TRANSFER ACCEPT",
      syntax: "<channel>",
      help: "Become the founder of a channel that has been offered to you.",
      who: LOGGED_IN,
      params: { min: 1, max: 1 },
      penalty: 1,
      run: (context, [channel]) => code(context).ownership.accept(context, channel),
    }),
    serviceCommand({
      service,
      name: "SET",
      syntax: "<channel> HISTORY all|since-join|off",
      help: "Choose how much history members can read.\n" +
        "With since-join it begins at their own JOIN. With off nothing is stored or shown.",
      who: holdersOf("founder"),
      params: { min: 3, max: 3 },
      penalty: 1,
      run: (context, [channel, setting, policy]) =>
        sameName(setting, "HISTORY")
          ? code(context).ownership.setHistory(context, channel, policy)
          : new Failure("INVALID_PARAMS", "The only setting is HISTORY"),
    }),
    serviceCommand({
      service,
      name: "SET HISTORY",
      syntax: "<channel> all|since-join|off",
      help: "The same as SET <channel> HISTORY.",
      who: holdersOf("founder"),
      params: { min: 2, max: 2 },
      penalty: 1,
      run: (context, [channel, policy]) =>
        code(context).ownership.setHistory(context, channel, policy),
    }),
    serviceCommand({
      service,
      name: "TAKEOVER",
      syntax: "<channel> [<account>]",
      help: "Make an account, or your own, the founder of any channel.\n" +
        "The old founder loses their rank, other kept ranks stay, and the takeover is logged.",
      who: CHANNEL_OPERATORS,
      params: { min: 1, max: 2 },
      run: (context, [channel, to]) => code(context).ownership.takeOver(context, channel, to),
    }),
    serviceCommand({
      service,
      name: "SADROP",
      syntax: "<channel>",
      help: "Unregister anyone's channel.",
      who: CHANNEL_OPERATORS,
      params: { min: 1, max: 1 },
      run: (context, [channel]) => code(context).ownership.drop(context, channel),
    }),
  ];
}
