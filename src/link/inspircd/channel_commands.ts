// What services say of channels, and their messages.

import type { ByteString } from "../../protocol/bytes.ts";
import { completeListMask } from "../../protocol/extended_bans.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { isWord } from "../../protocol/format_message.ts";
import { splitWords } from "../../protocol/lists.ts";
import { parseChannelModes } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, isListMode } from "../../protocol/modes.ts";
import { hasChannelPrefix, isModelessChannel } from "../../protocol/names.ts";
import { isRank, rankOfPrefix, toRanks } from "../../protocol/ranks.ts";
import { thisServer } from "../../state/network.ts";
import { topic } from "../lines/channels.ts";
import { invite, part } from "../lines/membership.ts";
import { findShared, isSharedName } from "../lines/shared_channels.ts";
import { routeTo } from "../routes.ts";
import { ignore, runCommand } from "../run_command.ts";
import { LINK_COMMANDS } from "../table.ts";
import { allModes, modeLines } from "./burst.ts";
import { isDeclared } from "./modes.ts";
import { type ServicesCommand, servicesCommand, type ServicesContext } from "./services_link.ts";
import { userMode } from "./user_commands.ts";

/** `<channel> <time> +<modes> [<parameter>...] [<ranks>,<id> ...]`. It may name no member. */
const fjoin = servicesCommand(3, (context, [name, time, ...rest]) => {
  const { link, ids, network, commit } = context;
  if (!isSharedName(name) || !/^\d{1,12}$/.test(time)) return ignore(context, "invalid channel");
  const members = rest.length > 1 ? splitWords(rest.at(-1)!) : [];
  const modes = rest.length > 1 ? rest.slice(0, -1) : rest;
  const entrants = members.flatMap((member) => {
    const [ranks = "", id = ""] = member.split(",");
    const user = ids.findUser(network(), id);
    if (!user || routeTo(network(), user) !== link.server.id) return [];
    return { user: user.id, ranks: isModelessChannel(name) ? "" : toRanks(ranks) };
  });
  settleTime(context, name, Number(time));
  if (entrants.length > 0) commit({ kind: "joinAll", by: link.server.id, name, entrants });
  else if (modes[0]!.includes(CHANNEL_MODE.persistent) && !findShared(context, name)) {
    commit({ kind: "openChannel", name });
  }
  changeModes(context, name, modes);
});

/**
 * Takes the creation time that services give a channel, if it is new or theirs is earlier. In
 * InspIRCd an earlier time removes all modes and ranks. Here they stay, so services hear them again.
 */
function settleTime(context: ServicesContext, name: ByteString, time: number): void {
  const { host, link, times } = context;
  const network = context.network();
  const channel = findShared(context, name);
  if (channel && times.of(network, channel) <= time) return;
  times.set(network, foldCase(name), time);
  if (!channel) return;
  const view = { ...context, network, now: host.clock.now() };
  link.sendAll(modeLines(view, thisServer(network), channel, allModes(network, channel)));
}

function changeModes(
  context: ServicesContext,
  name: ByteString,
  params: readonly ByteString[],
): void {
  const { source, ids, network, commit } = context;
  const channel = findShared(context, name)?.key;
  if (!channel || isModelessChannel(name)) return;
  const changes = parseChannelModes(params).filter(isDeclared).flatMap((change) => {
    const { mode, param } = change;
    if (param === undefined) return change;
    if (!isWord(param)) return [];
    if (isListMode(mode)) return { ...change, param: completeListMask(param) };
    if (!isRank(mode)) return change;
    const member = ids.findUser(network(), param);
    return member ? { ...change, param: member.nick } : [];
  });
  commit({ kind: "channelModes", by: source.id, channel, changes });
}

const kick = servicesCommand(2, (context, [name, target, reason = ""]) => {
  const { source, ids, network, commit } = context;
  const channel = findShared(context, name)?.key;
  const user = ids.findUser(network(), target)?.id;
  if (channel && user) commit({ kind: "kick", by: source.id, user, channel, reason });
});

/** A message to a user, a channel, a channel's members of a rank, or a mask of servers. */
function speech(command: "PRIVMSG" | "NOTICE"): ServicesCommand {
  return servicesCommand(2, (context, [target, text]) => {
    const { source: { id: by }, ids, network, commit } = context;
    const least = rankOfPrefix(target[0] ?? "");
    const channel = least && findShared(context, target.slice(1))?.key;
    if (channel) {
      return commit({ kind: "sayToChannel", by, channel, speech: { command, text }, least });
    }
    const name = ids.findUser(network(), target)?.nick ?? target;
    runCommand(context, LINK_COMMANDS.get(command)!, [name, text]);
  });
}

/** The commands about channels and for messages, by name. */
export const CHANNEL_COMMANDS: Record<ByteString, ServicesCommand> = {
  FJOIN: fjoin,
  FMODE: servicesCommand(3, (context, [name, , ...modes]) => changeModes(context, name, modes)),
  FTOPIC: servicesCommand(3, (context, params) => {
    runCommand(context, topic, [params[0], params[3] ?? ""]);
  }),
  INVITE: servicesCommand(2, (context, [target, name]) => {
    const user = context.ids.findUser(context.network(), target);
    if (user) runCommand(context, invite, [user.nick, name]);
  }),
  KICK: kick,
  MODE: servicesCommand(2, (context, params) => {
    if (hasChannelPrefix(params[0])) changeModes(context, params[0], params.slice(1));
    else userMode.run(context, params);
  }),
  NOTICE: speech("NOTICE"),
  PART: servicesCommand(1, (context, params) => runCommand(context, part, params.slice(0, 2))),
  PRIVMSG: speech("PRIVMSG"),
  TOPIC: servicesCommand(2, (context, [name, text]) => runCommand(context, topic, [name, text])),
};
