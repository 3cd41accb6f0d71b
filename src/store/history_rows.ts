// The SQL conditions that pick rows of the table `history`, and the reading of those rows.

import type { ByteString } from "../protocol/bytes.ts";
import { laterStamp } from "../protocol/stamp.ts";
import { type Conversation, incarnationOf, keyOf } from "./conversation.ts";
import type { Read } from "./database.ts";
import { KINDS, type StoredEntry } from "./history_entry.ts";
import type { View } from "./history_request.ts";
import { type Sql, sql } from "./sql.ts";

/** A place in the order of history. Without a msgid it stands for all entries of that time. */
export interface Position {
  readonly time: number;
  readonly msgid?: ByteString;
}

interface EntryRow {
  readonly msgid: ByteString;
  readonly time: number;
  readonly kind: 0 | 1;
  readonly least_rank: number;
  readonly sender: ByteString | null;
  readonly payload: ByteString;
}

/**
 * The SQL condition for the rows that a reader may see. Redacted rows and aliases have no payload.
 */
export function visible(view: View, oldest: number): Sql {
  const { rank, rankTimes = [], events } = view;
  const since = view.joined ? laterStamp(view.joined, view.since) : view.since;
  const started = since ? notBefore({ time: since.time, msgid: since.id }) : sql``;
  return rankTimes.reduce(
    (others, { time, id }, index) =>
      sql`${others} AND NOT (least_rank = ${index + 1} ${before({ time, msgid: id })})`,
    sql`payload IS NOT NULL AND least_rank <= ${rank} AND kind <= ${events ? 1 : 0}
      AND time >= ${oldest} ${started}`,
  );
}

/** The SQL condition for the rows of one conversation. */
export function within(conversation: Conversation): Sql {
  return sql`conversation = ${keyOf(conversation)}
    AND incarnation = ${incarnationOf(conversation)}`;
}

/** The condition on the row that a msgid, or an alias of it, names. */
export function named(conversation: Conversation, msgid: ByteString): Sql {
  const key = keyOf(conversation);
  return sql`conversation = ${key} AND msgid = (SELECT coalesce(copy_of, msgid) FROM history
    WHERE msgid = ${msgid} AND conversation = ${key}
      AND incarnation = ${incarnationOf(conversation)})`;
}

/** Reads the entries that meet a condition. */
export async function selectEntries(read: Read, condition: Sql): Promise<StoredEntry[]> {
  const rows = await read<EntryRow>(
    sql`SELECT msgid, time, kind, least_rank, sender, payload FROM history WHERE ${condition}`,
  );
  return rows.map(({ msgid, time, kind, least_rank: leastRank, sender, payload }) => (
    { msgid, time, kind: KINDS[kind], leastRank, sender: sender ?? undefined, payload }
  ));
}

/**
 * The SQL condition for rows before a position. The first comparison is redundant, but lets both
 * databases limit their scan of the index.
 */
export function before({ time, msgid }: Position): Sql {
  if (msgid === undefined) return sql`AND time < ${time}`;
  return sql`AND time <= ${time} AND (time < ${time} OR msgid < ${msgid})`;
}

/** The SQL condition for rows after a position. */
export function after({ time, msgid }: Position): Sql {
  if (msgid === undefined) return sql`AND time > ${time}`;
  return sql`AND time >= ${time} AND (time > ${time} OR msgid > ${msgid})`;
}

/** The SQL condition for rows at or after a position. */
export function notBefore({ time, msgid = "" }: Position): Sql {
  return sql`AND time >= ${time} AND (time > ${time} OR msgid >= ${msgid})`;
}

/** Whether one position comes before another. */
export function precedes(a: Position, b: Position): boolean {
  return a.time === b.time ? (a.msgid ?? "") < (b.msgid ?? "") : a.time < b.time;
}
