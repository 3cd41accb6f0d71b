import type { ByteString } from "../protocol/bytes.ts";
import type { Conversation } from "./conversation.ts";

/** An `event` shows only with draft/event-playback. The index is the `kind` column. */
export const KINDS = ["message", "event"] as const;

/**
 * A message or an event in history. Entries are ordered by time and then by the bytes of the msgid,
 * which gives the same order on every server.
 */
export interface StoredEntry {
  /**
   * The ids that one server gives must ascend. A QUIT or a NICK has the same id in each channel.
   */
  readonly msgid: ByteString;
  /** In ms, as given where the event started. */
  readonly time: number;
  readonly kind: typeof KINDS[number];
  /** The least rank that may see it: 0, or more for a STATUSMSG. */
  readonly leastRank: number;
  /** Who may redact it: the id of an account, or the token of a guest. */
  readonly sender?: ByteString;
  /** Opaque to the store. */
  readonly payload: ByteString;
}

/**
 * An entry to be written. Several servers may write the same one: a conversation stores each msgid
 * once.
 */
export interface HistoryEntry extends StoredEntry {
  readonly conversation: Conversation;
  /** Only in a shared store, for a line that came from an ngIRCd and got its id here. */
  readonly copyKey?: CopyKey;
}

/**
 * The key by which servers recognise copies of one message.
 *
 * A line from an ngIRCd has no id and no time, so each server that it reaches gives it its own.
 * Entries with the same digest, from different servers and at most 30 s apart, are one message. The
 * first that is written is kept. The ids of the others become its aliases, so that a client can
 * page from, and redact, the id that it saw. Two such entries from one server are two messages.
 */
export interface CopyKey {
  /** The same on every server and at most 1 KiB: source, command and parameters, or their hash. */
  readonly digest: ByteString;
  /**
   * The random token of the server process that gave the msgid, which begins each of its ids. It is
   * the column `witness`.
   */
  readonly serverRun: ByteString;
}
