import type { ByteString } from "../../protocol/bytes.ts";
import { completeListMask } from "../../protocol/extended_bans.ts";
import { isWord } from "../../protocol/format_message.ts";
import { type ModeChange, parseChannelModes, parseUserModes } from "../../protocol/mode_changes.ts";
import { isListMode, USER_MODE } from "../../protocol/modes.ts";
import { hasChannelPrefix, isModelessChannel } from "../../protocol/names.ts";
import { isRank } from "../../protocol/ranks.ts";
import { linkCommand, type LinkContext } from "../command.ts";
import { findSubject } from "./collisions.ts";
import { findShared } from "./shared_channels.ts";
import { defaultCloak } from "./users.ts";

export const mode = linkCommand({
  name: "MODE",
  from: "anyone",
  params: { min: 2, max: Infinity },
  run(context, [target, ...params]) {
    if (!hasChannelPrefix(target)) return userMode(context, target, params);
    const channel = findShared(context, target)?.key;
    if (!channel || isModelessChannel(target)) return;
    const changes = readChannelModes(context, params);
    context.commit({ kind: "channelModes", by: context.source.id, channel, changes });
  },
});

function userMode(context: LinkContext, nick: ByteString, params: ByteString[]): void {
  const { source: { id: by }, commit } = context;
  const user = findSubject(context, nick);
  if (!user) return;
  const changes = parseUserModes(params).filter(isModeLetter);
  if (
    user.cloak === undefined && changes.some(({ add, mode }) => add && mode === USER_MODE.cloaked)
  ) {
    const fields = { cloak: defaultCloak(context, user) };
    commit({ kind: "profile", by, user: user.id, fields });
  }
  commit({ kind: "userModes", by, user: user.id, changes });
}

/** As in ngIRCd, a letter that this server doesn't know is kept, for the servers that do. */
function isModeLetter({ mode }: ModeChange): boolean {
  return /[A-Za-z]/.test(mode);
}

/**
 * Reads a peer's channel modes. It completes masks, and follows members who have just changed nick.
 */
export function readChannelModes(
  { peers, network }: LinkContext,
  params: readonly ByteString[],
): ModeChange[] {
  return parseChannelModes(params)
    .filter((change) => isModeLetter(change) && isWord(change.param ?? "*"))
    .map((change) => {
      const { mode, param } = change;
      if (param === undefined) return change;
      if (isListMode(mode)) return { ...change, param: completeListMask(param) };
      const member = isRank(mode) && peers.recentNicks.chase(network(), param);
      return member ? { ...change, param: member.nick } : change;
    });
}
