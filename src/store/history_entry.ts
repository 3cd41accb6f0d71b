import type { ByteString } from "../protocol/bytes.ts";
import type { Conversation } from "./conversation.ts";

/** An `event` shows only with draft/event-playback. The index is the `kind` column. */
export const KINDS = ["message", "event"] as const;

/** History is ordered by time and then by the bytes of the msgid, alike on every server. */
export interface StoredEntry {
  /** Those of one server must ascend. A QUIT or a NICK may use one in several conversations. */
  readonly msgid: ByteString;
  /** In ms, as given where the event started. */
  readonly time: number;
  readonly kind: typeof KINDS[number];
  /** The least rank that may see it: 0, or more for a STATUSMSG. */
  readonly leastRank: number;
  /** Who may redact it: an account's id, or any token that names a guest's one connection. */
  readonly sender?: ByteString;
  /** Opaque to the store. */
  readonly payload: ByteString;
}

/** Every server that sees an entry may record it: a msgid is stored once in a conversation. */
export interface HistoryEntry extends StoredEntry {
  readonly conversation: Conversation;
  /** Set by a server that made up the msgid and time of a line from ngIRCd, if the store is shared. */
  readonly sighting?: Sighting;
}

/**
 * A line from ngIRCd has no id or time, and may reach several servers, each of which gives it its
 * own. Sightings with one digest, by different witnesses, at most 30 s apart, are one message, and
 * the first to be written stands. The others' msgids become aliases of it, so that clients can
 * page from, and redact, the id that they saw. A line that one witness saw twice was said twice.
 */
export interface Sighting {
  /** The same on every server and at most 1 KiB: source, command and parameters, or their hash. */
  readonly digest: ByteString;
  /** The name of the server that gave the msgid. */
  readonly witness: ByteString;
}
