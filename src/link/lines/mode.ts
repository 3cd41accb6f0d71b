import type { ByteString } from "../../protocol/bytes.ts";
import { parseUserModes } from "../../protocol/mode_changes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { hasChannelPrefix, isModelessChannel } from "../../protocol/names.ts";
import { linkCommand, type LinkContext } from "../command.ts";
import { findSubject } from "./collisions.ts";
import { isModeLetter, readChannelModes } from "./read_modes.ts";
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
