// Stored messages, as the feature that keeps them offers them to others.

import type { Announcement } from "../delivery/announcement.ts";
import type { ByteString } from "../protocol/bytes.ts";
import type { Folded } from "../protocol/fold_case.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { Session } from "../sessions/session.ts";
import type { User } from "../state/user.ts";
import type { Party } from "../store/conversation.ts";

/** A time in which a user heard nothing: from `after` on, and up to `before`. */
export interface Absence {
  readonly after: Stamp;
  readonly before: Stamp;
  /** When the user joined a channel. What was said there before doesn't count as missed. */
  joined(channel: Folded): Stamp | undefined;
}

/** What was said in a user's channels and in private during an `Absence`. */
export interface Missed {
  /** Oldest first. */
  readonly messages: readonly Announcement[];
  /** The channels and nicks that had more messages than a replay holds. The older are left out. */
  readonly shortened: readonly ByteString[];
}

/** Reads and writes stored messages. Where the store fails, a promise rejects with a `StoreError`. */
export interface Archive {
  /** Gives only what the user could also fetch with CHATHISTORY. */
  missedBy(user: User, absence: Absence): Promise<Missed>;
  /** Stores a private message to an account that has no user. It is on disk after `Store.flush`. */
  keepFor(account: Party, sender: User, message: Announcement): void;
}

/** Whether a client asks for history by itself, so that a replay would show it everything twice. */
export function fetchesHistory(session: Session): boolean {
  return session.has("draft/chathistory") || session.has("znc.in/playback");
}

/** Undefined while history is off. */
export function archiveOf(features: {
  readonly active: readonly { readonly archive?: Archive }[];
}): Archive | undefined {
  return features.active.find(({ archive }) => archive)?.archive;
}
