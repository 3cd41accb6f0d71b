// Stored messages, as the feature that keeps them offers them to others.

import type { Announcement } from "../delivery/announcement.ts";
import type { ByteString } from "../protocol/bytes.ts";
import type { Folded } from "../protocol/fold_case.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { User } from "../state/user.ts";
import type { Party } from "../store/conversation.ts";

/** Which messages a user has missed. Both ends are left out. */
export interface Absence {
  readonly after: Stamp;
  readonly before: Stamp;
  /** When the user joined a channel. What was said there earlier is nothing that they missed. */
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
  /** Stores a private message to an account that has no user, and resolves once it is on disk. */
  keepFor(account: Party, sender: User, message: Announcement): Promise<void>;
}

/** Undefined while history is off. */
export function archiveOf(features: {
  readonly active: readonly { readonly archive?: Archive }[];
}): Archive | undefined {
  return features.active.find(({ archive }) => archive)?.archive;
}
