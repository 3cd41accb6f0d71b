import type { ByteString } from "../../protocol/bytes.ts";
import { CAP, type CapabilitySet, hasCapability } from "../../protocol/capabilities.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { distinctNames } from "../../protocol/lists.ts";
import { CHANNEL_MODE, USER_MODE } from "../../protocol/modes.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { rankPrefixes, type Ranks } from "../../protocol/ranks.ts";
import { seesMember } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel } from "../../state/network.ts";
import { shownMask, type User } from "../../state/user.ts";
import { query } from "../command.ts";
import type { QueryContext, Report } from "../context.ts";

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

function* namesOf(viewer: Viewer, list: ByteString[]): Report {
  for (const name of list) {
    const channel = findChannel(viewer.network(), name);
    if (channel) yield* memberNames(viewer, channel);
    yield replies.endOfNames(name);
  }
}

function* allNames(viewer: Viewer): Report {
  for (const channel of viewer.network().channels.values()) {
    yield* memberNames(viewer, channel);
    yield 1;
  }
  if (!viewer.config.options.morePrivacy) {
    const toReply = (text: ByteString): Numeric => replies.names("*", "*", text);
    yield* packed(inNoChannel(viewer), roomForNames(viewer, "*"), toReply);
  }
  yield replies.endOfNames("*");
}

/** Has an item for each user who was looked at: their entry, or undefined if it is not shown. */
type Entries = Generator<ByteString | undefined>;

function memberNames(viewer: Viewer, channel: Channel): Report {
  const toReply = (text: ByteString): Numeric => namesReply(channel, text);
  return packed(memberEntries(viewer, channel), roomForNames(viewer, channel.name), toReply);
}

export function* memberEntries(viewer: Viewer, channel: Channel): Entries {
  const { users } = viewer.network();
  const inside = channel.members.has(viewer.user.id);
  for (const [id, ranks] of channel.members) {
    const member = users.get(id);
    const isShown = member && (inside || seesMember(viewer.user, channel, member, viewer.config));
    yield isShown ? memberEntry(viewer.capabilities, member, ranks) : undefined;
  }
}

/** Members of secret channels alone are listed too: their absence would give them away. */
function* inNoChannel({ capabilities, config, network, user: asker }: Viewer): Entries {
  const { users, channels } = network();
  for (const user of users.values()) {
    const isShown = !user.service && !user.modes.includes(USER_MODE.invisible) &&
      !user.channels.some((key) => seesMember(asker, channels.get(key)!, user, config));
    yield isShown ? memberEntry(capabilities, user, "") : undefined;
  }
}

/** Puts entries into as few lines as their order allows, with a step for each. */
function* packed(entries: Entries, room: number, toReply: (text: ByteString) => Numeric): Report {
  let text = "";
  for (const entry of entries) {
    yield 1;
    if (entry === undefined) continue;
    if (text && text.length + 1 + entry.length > room) {
      yield toReply(text);
      text = "";
    }
    text = text ? `${text} ${entry}` : entry;
  }
  if (text) yield toReply(text);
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
