import { UNKNOWN_ACCOUNT } from "../../../commands/accounts/administer.ts";
import type { Answer, ServiceContext } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import { serviceMask } from "../../../commands/services/service.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import { foldCase, sameName } from "../../../protocol/fold_case.ts";
import { CHANNEL_MODE } from "../../../protocol/modes.ts";
import {
  holdsAtLeast,
  isRank,
  RANK,
  type Rank,
  type Ranks,
  toRanks,
} from "../../../protocol/ranks.ts";
import { isListed } from "../../../rules/channel_lists.ts";
import { findChannel, findUser } from "../../../state/network.ts";
import {
  type ChannelRegistration,
  keptRank,
  MAX_KEPT_RANKS,
} from "../../../store/registrations.ts";
import { changeModes } from "../channels/kept_ranks.ts";
import type { RegisteredChannels } from "../channels/registered_channels.ts";
import { grantedBy, NOT_REGISTERED, OVERTAKEN, refuseStanding } from "./access.ts";

const BOLD = "\x02";

const BAD_RANK = new Failure(
  "INVALID_PARAMS",
  "Give + or -, one of q, a, o, h and v, and an account",
);
const NOT_A_MEMBER = new Failure("NOT_IN_CHANNEL", "Nobody of that nick is in the channel");

/** ChanServ's commands that keep ranks, and those that use them. */
export class Ranking {
  constructor(private readonly channels: RegisteredChannels) {}

  /** AMODE with a change. An account has one rank, so a new one replaces the old. */
  async keep(
    context: ServiceContext,
    name: ByteString,
    change: ByteString,
    accountName: ByteString | undefined,
  ): Promise<Answer> {
    const [, sign, rank = ""] = /^([+-]?)(.)$/.exec(change) ?? [];
    if (!isRank(rank) || accountName === undefined) return BAD_RANK;
    const account = await context.ircd.accounts!.find(foldCase(accountName));
    if (!account) return UNKNOWN_ACCOUNT;
    const next = sign === "-" ? undefined : rank;
    return await this.channels.change(foldCase(name), async (store, present) => {
      const refusal = refuseKeeping(context, present, account.id, rank, next);
      if (refusal) return refusal;
      if (!await store.keepRank(present!, account.id, next)) return OVERTAKEN;
      return `Changed ${present!.name}: ${account.name} ${next ? "keeps" : "has lost"} +${rank}`;
    });
  }

  /** OP, HALFOP and VOICE. Anyone may take a rank up to their kept one. */
  give(context: ServiceContext, name: ByteString, rank: Rank, nick = context.user.nick): Answer {
    const isOwn = sameName(nick, context.user.nick);
    const registration = this.channels.get(foldCase(name));
    const refusal = refuseStanding(context, registration, isOwn ? rank : grantedBy(rank));
    if (refusal) return refusal;
    // OP also restores a higher kept rank, which DEOP has taken.
    const higher = isOwn && rank === RANK.op && keptRank(registration, context.session.login?.id);
    return changeRanks(context, name, nick, true, toRanks(rank + (higher || "")));
  }

  /** DEOP: takes the ranks from operator upwards, as far as the asker could with MODE. */
  take(context: ServiceContext, name: ByteString, nick = context.user.nick): Answer {
    const own = keptRank(this.channels.get(foldCase(name)), context.session.login?.id);
    const ranks = [RANK.owner, RANK.admin, RANK.op].filter((it) =>
      holdsAtLeast(own, grantedBy(it))
    );
    return changeRanks(context, name, nick, false, ranks.join(""));
  }

  /** INVITE. Bots follow an invitation only if it comes from ChanServ. */
  invite({ config, network, user, commit, send }: ServiceContext, name: ByteString): Answer {
    const channel = findChannel(network(), name);
    if (!channel) return NOT_REGISTERED;
    if (channel.members.has(user.id)) return `You are in ${channel.name} already`;
    commit({ kind: "invite", by: undefined, user: user.id, name, admits: true });
    const source = serviceMask(config, "ChanServ");
    send({ source, command: "INVITE", params: [user.nick, channel.name], bare: true });
    return `Inviting you to ${channel.name}`;
  }

  /** UNBAN. Bots join when they read "unbanned from" and the channel's name in bold. */
  unban(context: ServiceContext, name: ByteString): Answer {
    const { ircd, network, user } = context;
    const channel = findChannel(network(), name);
    if (!channel) return NOT_REGISTERED;
    // A ban on the host of any session keeps the user out.
    const withEachHost = [user, ...ircd.sessions.of(user.id).map((it) => it.withOwnHosts(user))];
    const changes = channel.lists[CHANNEL_MODE.ban]
      .filter((entry) => withEachHost.some((it) => isListed([entry], it)))
      .map(({ text }) => ({ add: false, mode: CHANNEL_MODE.ban, param: text }));
    if (changes.length === 0) return `No ban in ${channel.name} names you`;
    changeModes(context, channel.key, changes);
    return `You have been unbanned from ${BOLD}${channel.name}${BOLD}`;
  }
}

/** Why the asker may not give an account the rank `next`, or without that take `rank` from it. */
function refuseKeeping(
  context: Context,
  registration: ChannelRegistration | undefined,
  account: ByteString,
  rank: Rank,
  next: Rank | undefined,
): Failure | undefined {
  const old = registration?.ranks.get(account);
  const givesUpOwn = !next && account === context.session.login?.id;
  const refusal =
    refuseStanding(context, registration, givesUpOwn ? RANK.voice : grantedBy(rank)) ??
      (next && old && refuseStanding(context, registration, grantedBy(old)));
  if (refusal) return refusal;
  if (account === registration!.founder) {
    return new Failure("INVALID_PARAMS", "The founder always has +q. TRANSFER changes the founder");
  }
  if (!next && old !== rank) return new Failure("INVALID_PARAMS", `That account keeps no +${rank}`);
  if (old || registration!.ranks.size < MAX_KEPT_RANKS) return undefined;
  return new Failure("LIMIT_REACHED", `A channel keeps at most ${MAX_KEPT_RANKS} ranks`);
}

function changeRanks(
  context: Context,
  name: ByteString,
  nick: ByteString,
  add: boolean,
  ranks: Ranks,
): Answer {
  const channel = findChannel(context.network(), name);
  const member = findUser(context.network(), nick);
  const held = member && channel?.members.get(member.id);
  if (!channel || !member || held === undefined) return NOT_A_MEMBER;
  const changes = [...ranks].filter((mode) => held.includes(mode) !== add)
    .map((mode) => ({ add, mode, param: member.nick }));
  if (changes.length === 0) return `Nothing changes for ${member.nick} in ${channel.name}`;
  changeModes(context, channel.key, changes);
  // A member sees the MODE.
  if (!channel.members.has(context.user.id)) return `Changed ${member.nick} in ${channel.name}`;
}
