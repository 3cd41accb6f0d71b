import type { ByteString } from "../../protocol/bytes.ts";
import { CAP, type CapabilitySet, hasCapability } from "../../protocol/capabilities.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { distinctNames, pack } from "../../protocol/lists.ts";
import { CHANNEL_MODE, USER_MODE } from "../../protocol/modes.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { rankPrefixes, type Ranks } from "../../protocol/ranks.ts";
import { seesMember } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel } from "../../state/network.ts";
import { shownMask, type User } from "../../state/user.ts";
import { query } from "../command.ts";
import type { QueryContext } from "../context.ts";

export type Viewer = Pick<QueryContext, "config" | "network" | "user" | "capabilities">;

export const names = query({
  name: "NAMES",
  params: { min: 0, max: 2 },
  penalty: 2,
  serverParam: () => 1,
  help:
    "NAMES [<channel>[,...] [<server>]]\nList the members of channels, or everyone whom you can see.",
  run(context, [list = ""]) {
    // The whole reply walks one snapshot, however slowly it is read.
    const snapshot = context.network();
    const viewer = { ...context, network: () => snapshot };
    const names = distinctNames(list);
    return context.stream(names.length ? namesOf(viewer, names) : allNames(viewer));
  },
});

export function namesReply(channel: Channel, text: ByteString): Numeric {
  return replies.names(channel.modes.includes(CHANNEL_MODE.secret) ? "@" : "=", channel.name, text);
}

function memberNames(viewer: Viewer, channel: Channel): Iterable<Numeric> {
  const texts = pack(visibleMembers(viewer, channel), roomForNames(viewer, channel.name));
  return texts.map((text) => namesReply(channel, text));
}

function* namesOf(viewer: Viewer, list: ByteString[]): Generator<Numeric> {
  for (const name of list) {
    const channel = findChannel(viewer.network(), name);
    if (channel) yield* memberNames(viewer, channel);
    yield replies.endOfNames(name);
  }
}

function* allNames(viewer: Viewer): Generator<Numeric> {
  const { users, channels } = viewer.network();
  for (const channel of channels.values()) yield* memberNames(viewer, channel);
  if (!viewer.config.options.morePrivacy) {
    // Members of secret channels alone are listed too: their absence would give them away.
    const inNoChannel = Iterator.from(users.values()).filter((user) =>
      !user.service && !user.modes.includes(USER_MODE.invisible) &&
      !user.channels.some((key) => seesMember(viewer.user, channels.get(key)!, user, viewer.config))
    );
    const entries = inNoChannel.map((user) => memberEntry(viewer.capabilities, user, ""));
    for (const text of pack(entries, roomForNames(viewer, "*"))) {
      yield replies.names("*", "*", text);
    }
  }
  yield replies.endOfNames("*");
}

export function visibleMembers(viewer: Viewer, channel: Channel): ByteString[] {
  const { users } = viewer.network();
  const inside = channel.members.has(viewer.user.id);
  const entries: ByteString[] = [];
  channel.members.forEach((ranks, id) => {
    const member = users.get(id);
    if (member && (inside || seesMember(viewer.user, channel, member, viewer.config))) {
      entries.push(memberEntry(viewer.capabilities, member, ranks));
    }
  });
  return entries;
}

export function memberEntry(capabilities: CapabilitySet, user: User, ranks: Ranks): ByteString {
  const name = capabilities & CAP["userhost-in-names"] ? shownMask(user) : user.nick;
  return rankPrefixes(ranks, hasCapability(capabilities, "multi-prefix")) + name;
}

/** What a 353 line has left, even for an asker with the longest nick. */
export function roomForNames({ config, user }: Viewer, channel: ByteString): number {
  const nick = user.nick.padEnd(config.limits.maxNickLength, "_");
  return roomIn(addressed(config.global.name, nick, replies.names("=", channel, "")));
}
