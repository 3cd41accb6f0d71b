import type { ByteString } from "../../protocol/bytes.ts";
import { distinctNames } from "../../protocol/lists.ts";
import { CHANNEL_MODE, USER_MODE } from "../../protocol/modes.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { seesMember } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel } from "../../state/network.ts";
import { query } from "../command.ts";
import type { Report } from "../context.ts";
import {
  type Entries,
  memberEntries,
  memberEntry,
  roomForNames,
  type Viewer,
} from "./member_entries.ts";

export const names = query({
  name: "NAMES",
  params: { min: 0, max: 2 },
  penalty: 2,
  serverParam: () => 1,
  showsMoreWith: ["channels"],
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

function memberNames(viewer: Viewer, channel: Channel): Report {
  const toReply = (text: ByteString): Numeric => namesReply(channel, text);
  return packed(memberEntries(viewer, channel), roomForNames(viewer, channel.name), toReply);
}

/**
 * The users who are in no channel that the asker sees. That includes those who are only in secret
 * channels, since leaving them out would show that they are in one.
 */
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
