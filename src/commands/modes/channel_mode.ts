import type { ByteString } from "../../protocol/bytes.ts";
import { paceParamFault } from "../../protocol/channel_pace.ts";
import { completeListMask, fitsList } from "../../protocol/extended_bans.ts";
import { isWord } from "../../protocol/format_message.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { type ModeChange, parseChannelModes } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, isListMode, type ListMode, takesValue } from "../../protocol/modes.ts";
import { isModelessChannel, isValidChannelKey } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import { holdsAtLeast, isRank, RANK } from "../../protocol/ranks.ts";
import { listChanges } from "../../rules/binding_entries.ts";
import { refuseChannelMode } from "../../rules/changing_modes.ts";
import { overridesRanks } from "../../rules/moderating.ts";
import { findVisibleChannel } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { type ActorId, findUser } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { entryScopeOf } from "../accounts/offered.ts";
import type { Context } from "../context.ts";
import { askOverridable, logSecretLook, usePrivilege } from "../privileges.ts";
import { listReplies, modeReplies } from "./show_modes.ts";

export const MAX_MEMBER_LIMIT = 65534;

export function channelMode(context: Context, name: ByteString, params: ByteString[]): void {
  const { config, network, user, reply, commit } = context;
  const channel = findVisibleChannel(network(), user, name, config);
  if (!channel) return reply(errors.noSuchChannel(name));
  if (isModelessChannel(name)) return reply(errors.noChannelModes(channel.name));
  const isOutside = !channel.members.has(user.id);
  if (params.length === 0) {
    logSecretLook(context, channel, "MODE");
    return modeReplies(channel, user).forEach(reply);
  }
  if (isOutside && !overridesRanks(user, config)) return reply(errors.notOnChannel(channel.name));

  const by = shownAuthor(context, channel);
  const shown = new Set<ListMode>();
  const changes: ModeChange[] = [];
  let withParam = 0;
  for (const change of parseChannelModes(params).slice(0, LIMITS.modeChanges)) {
    const { mode, param } = change;
    if (isListMode(mode) && param === undefined) {
      if (shown.has(mode)) continue;
      if (isOutside) usePrivilege(context, "channels", `MODE ${channel.name} ${mode}`);
      listReplies(channel, mode).forEach(reply);
      shown.add(mode);
      continue;
    }
    if (param !== undefined && ++withParam > LIMITS.modeParams) continue;
    const what = `MODE ${channel.name} ${change.add ? "+" : "-"}${mode}`;
    const refusal = askOverridable(context, what, (it) =>
      refuseChannelMode(it, channel, change, config)) ??
      refuseParam(context, channel, change);
    if (refusal) reply(refusal);
    else if (isListMode(mode)) changeList(context, by, channel, mode, change);
    else changes.push(change);
  }
  commit({ kind: "channelModes", by, channel: channel.key, changes });
}

/** OperServerMode: some servers refuse a change by anyone but a channel operator or a server. */
function shownAuthor({ config, user }: Context, channel: Channel): ActorId {
  const masked = config.options.operServerMode && overridesRanks(user, config) &&
    !holdsAtLeast(channel.members.get(user.id), RANK.op);
  return masked ? THIS_SERVER : user.id;
}

function refuseParam(
  { network }: Context,
  channel: Channel,
  { add, mode, param }: ModeChange,
): Numeric | undefined {
  if (isRank(mode) && param !== undefined) {
    const member = findUser(network(), param);
    if (!member) return errors.noSuchNick(param);
    if (!channel.members.has(member.id)) return errors.userNotInChannel(member.nick, channel.name);
  }
  if (add && takesValue(mode) && param === undefined) return errors.needMoreParams("MODE");
  const fault = param !== undefined && paceParamFault(mode, param);
  if (fault) return errors.invalidModeParam(channel.name, mode, fault);
  return param === undefined || fitsMode(add, mode, param)
    ? undefined
    : errors.invalidModeParam(channel.name, mode);
}

function fitsMode(add: boolean, mode: string, param: ByteString): boolean {
  if (isListMode(mode)) {
    const fits = completeListMask(param).length <= LIMITS.mask && fitsList(mode, param);
    // Whatever is in a list can be taken out, even if a link has put it there.
    return isWord(param) && (fits || !add);
  }
  if (mode === CHANNEL_MODE.key) return !add || isValidChannelKey(param);
  if (mode !== CHANNEL_MODE.limit) return true;
  const limit = Number.parseInt(param, 10);
  return limit > 0 && limit <= MAX_MEMBER_LIMIT;
}

/** Each change to a list is an event, and so a line, of its own, as in ngIRCd. */
function changeList(
  { ircd, network, reply, commit }: Context,
  by: ActorId,
  { key, name }: Channel,
  mode: ListMode,
  { add, param = "" }: ModeChange,
): void {
  const mask = completeListMask(param);
  // MAXLIST=beI:50 is one limit for the three lists together.
  const size = Object.values(network().channels.get(key)?.lists ?? {}).flat().length;
  if (add && size >= LIMITS.listEntries) {
    return reply(errors.listFull(name, mask, LIMITS.listEntries));
  }
  const list = network().channels.get(key)?.lists[mode] ?? [];
  for (const change of listChanges(list, { add, mode, param: mask }, entryScopeOf(ircd))) {
    commit({ kind: "channelModes", by, channel: key, changes: [change] });
  }
}
