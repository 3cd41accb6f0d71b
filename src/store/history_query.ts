import type { ByteString } from "../protocol/bytes.ts";
import type { Stamp } from "../protocol/stamp.ts";
import { type Conversation, incarnationOf, keyOf } from "./conversation.ts";
import type { Read } from "./database.ts";
import { KINDS, type StoredEntry } from "./history_entry.ts";
import { type Sql, sql } from "./sql.ts";

/** What a reader may see. The store does not know who is a member: the caller checks that. */
export interface View {
  /** Compared with each entry's `leastRank`. */
  readonly rank: number;
  /** When the reader gained each rank, from 1 on. Earlier entries for that rank are hidden. */
  readonly rankTimes?: readonly Stamp[];
  readonly events: boolean;
}

export type Anchor = { readonly time: number } | { readonly msgid: ByteString };

/** CHATHISTORY's subcommands. Only `around` includes its anchor. */
export type Range =
  | { readonly kind: "latest"; readonly after?: Anchor }
  | { readonly kind: "before" | "after" | "around"; readonly anchor: Anchor }
  | { readonly kind: "between"; readonly from: Anchor; readonly to: Anchor };

interface Position {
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
export function visible({ rank, rankTimes = [], events }: View, oldest: number): Sql {
  return rankTimes.reduce(
    (others, { time, id }, index) =>
      sql`${others} AND NOT (least_rank = ${index + 1} ${before({ time, msgid: id })})`,
    sql`payload IS NOT NULL AND least_rank <= ${rank} AND kind <= ${events ? 1 : 0}
      AND time >= ${oldest}`,
  );
}

export function within(conversation: Conversation): Sql {
  return sql`conversation = ${keyOf(conversation)} AND incarnation = ${
    incarnationOf(conversation)
  }`;
}

/** The condition on the row that a msgid, or an alias of it, names. */
export function named(conversation: Conversation, msgid: ByteString): Sql {
  const key = keyOf(conversation);
  return sql`conversation = ${key} AND msgid = (SELECT coalesce(copy_of, msgid) FROM history
    WHERE msgid = ${msgid} AND conversation = ${key}
      AND incarnation = ${incarnationOf(conversation)})`;
}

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
function before({ time, msgid }: Position): Sql {
  if (msgid === undefined) return sql`AND time < ${time}`;
  return sql`AND time <= ${time} AND (time < ${time} OR msgid < ${msgid})`;
}

function after({ time, msgid }: Position): Sql {
  if (msgid === undefined) return sql`AND time > ${time}`;
  return sql`AND time >= ${time} AND (time > ${time} OR msgid > ${msgid})`;
}

function notBefore({ time, msgid = "" }: Position): Sql {
  return sql`AND time >= ${time} AND (time > ${time} OR msgid >= ${msgid})`;
}

function precedes(a: Position, b: Position): boolean {
  return a.time === b.time ? (a.msgid ?? "") < (b.msgid ?? "") : a.time < b.time;
}

/** One reader's queries on one conversation. */
export class HistoryQuery {
  constructor(
    private readonly read: Read,
    private readonly conversation: Conversation,
    private readonly view: View,
    private readonly oldest: number,
  ) {}

  async run(range: Range, limit: number): Promise<StoredEntry[]> {
    if (range.kind === "between") {
      const [from, to] = await Promise.all([this.#locate(range.from), this.#locate(range.to)]);
      if (!from || !to) return [];
      return precedes(from, to)
        ? this.#first(limit, sql`${after(from)} ${before(to)}`, from.time)
        : this.#last(limit, sql`${after(to)} ${before(from)}`, to.time);
    }
    const anchor = range.kind === "latest" ? range.after ?? { time: -1 } : range.anchor;
    const at = await this.#locate(anchor);
    if (!at) return [];
    switch (range.kind) {
      case "latest":
        return this.#last(limit, after(at), at.time);
      case "before":
        return this.#last(limit, before(at));
      case "after":
        return this.#first(limit, after(at), at.time);
      case "around":
        return this.#around(limit, at);
    }
  }

  /**
   * Half of the entries from each side of a position. Where one side has too few, the other gives
   * more.
   */
  async #around(limit: number, at: Position): Promise<StoredEntry[]> {
    const later = await this.#first(limit, notBefore(at), at.time);
    const share = Math.max(Math.floor(limit / 2), limit - later.length);
    const earlier = await this.#last(share, before(at));
    return [...earlier, ...later].slice(0, limit);
  }

  async #locate(anchor: Anchor): Promise<Position | undefined> {
    if ("time" in anchor) return anchor;
    const [position] = await this.read<Position>(
      sql`SELECT time, msgid FROM history WHERE ${named(this.conversation, anchor.msgid)}
        AND least_rank <= ${this.view.rank}`,
    );
    return position;
  }

  #first(limit: number, bounds: Sql, since: number): Promise<StoredEntry[]> {
    return this.#select(since, sql`${bounds} ORDER BY time, msgid LIMIT ${limit}`);
  }

  async #last(limit: number, bounds: Sql, since = 0): Promise<StoredEntry[]> {
    const rest = sql`${bounds} ORDER BY time DESC, msgid DESC LIMIT ${limit}`;
    return (await this.#select(since, rest)).reverse();
  }

  /**
   * Selects the rows from a time on. The query has two lower bounds on time and SQLite uses only
   * one of them, so both are set to the higher value.
   */
  #select(since: number, rest: Sql): Promise<StoredEntry[]> {
    const shown = visible(this.view, Math.max(since, this.oldest));
    return selectEntries(this.read, sql`${within(this.conversation)} AND ${shown} ${rest}`);
  }
}
