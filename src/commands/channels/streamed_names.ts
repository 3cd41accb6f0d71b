// The names that follow a JOIN go out with it, in one piece. Those of a very large channel are
// megabytes, which would hold everybody up, so they follow at the reader's pace.

import * as replies from "../../protocol/numerics/replies.ts";
import type { Session } from "../../sessions/session.ts";
import type { Channel } from "../../state/channel.ts";
import type { Result } from "../command.ts";
import type { Context, Report } from "../context.ts";
import { memberEntry, roomForNames } from "./member_entries.ts";
import { namesReply } from "./names.ts";

/** The most members whose nicks go out in one piece. */
export const MOST_NAMES_AT_ONCE = 24_000;
/** A name with its user name and host is about this many times as long as a nick. */
export const NICKS_PER_FULL_NAME = 8;

/** The session whose JOIN is being committed, until it is sent the replies without the names. */
let streamingTo: Session | undefined;

/** Whether the names after a JOIN to this channel are too many to send in one piece. */
export function hasLongNames({ session }: Context, { members }: Channel): boolean {
  const nicks = members.size * (session.has("userhost-in-names") ? NICKS_PER_FULL_NAME : 1);
  return nicks > MOST_NAMES_AT_ONCE && !session.has("no-implicit-names");
}

/** Calls `join`, and streams the names if that has let the user in. */
export function joinAndStreamNames(context: Context, channel: Channel, join: () => void): Result {
  let hasJoined;
  streamingTo = context.session;
  try {
    join();
    hasJoined = streamingTo === undefined;
  } finally {
    streamingTo = undefined;
  }
  if (hasJoined) return context.stream(currentNames(context, channel));
}

/** Whether this session's JOIN streams its own names, so that the replies are to leave them out. */
export function takeStreamedJoin(session: Session): boolean {
  if (streamingTo !== session) return false;
  streamingTo = undefined;
  return true;
}

/**
 * Each line shows its members as they are when it is sent, unlike NAMES, which walks one snapshot.
 * The client hears of changes between the lines, and must not be told of one who has already left.
 */
function* currentNames(context: Context, joined: Channel): Report {
  const { capabilities, network, user } = context;
  const room = roomForNames(context, joined.name);
  const ids = (network().channels.get(joined.key) ?? joined).members.keys();
  for (let next = ids.next(); !next.done;) {
    const { channels, users } = network();
    const channel = channels.get(joined.key);
    if (!channel?.members.has(user.id)) break;
    let text = "";
    let steps = 0;
    for (; !next.done; next = ids.next(), steps++) {
      const ranks = channel.members.get(next.value);
      if (ranks === undefined) continue;
      const entry = memberEntry(capabilities, users.get(next.value)!, ranks);
      if (text && text.length + 1 + entry.length > room) break;
      text = text ? `${text} ${entry}` : entry;
    }
    if (text) yield namesReply(channel, text);
    yield steps;
  }
  yield replies.endOfNames(joined.name);
}
