import { ownTurn, PROMPT_STEPS, runSliced, type Walk } from "../state/slices.ts";
import { incarnationOf } from "./conversation.ts";
import type { Read } from "./database.ts";
import type { StoredEntry } from "./history_entry.ts";
import type { Anchor, Page, PageRequest } from "./history_request.ts";
import {
  after,
  before,
  named,
  notBefore,
  type Position,
  precedes,
  selectEntries,
  visible,
  within,
} from "./history_rows.ts";
import { type Sql, sql } from "./sql.ts";
import { during, duringAnyStay, type StayRow, staysWith } from "./stay_query.ts";

/** How many rows one direction of a query may pass over, so that its cost has a bound. */
const MAX_SKIPPED = 5000;
/** The rows of one read reach the event loop in one piece, so a long page takes several. */
export const ROWS_PER_READ = 128;
/** The steps that one row counts for. They are chosen so that the walk pauses after a full read. */
const STEPS_TO_JUDGE = PROMPT_STEPS / ROWS_PER_READ;

const UNKNOWN_ANCHOR: Page = { entries: [], isLast: false };

type Way = "forward" | "back";

/** Reads one page, from several conversations as if they were one. */
export class HistoryQuery {
  constructor(
    private readonly read: Read,
    private readonly request: PageRequest,
    private readonly oldest: number,
  ) {}

  async run(): Promise<Page> {
    const { range, limit } = this.request;
    if (range.kind === "between") {
      const [from, to] = await Promise.all([this.#locate(range.from), this.#locate(range.to)]);
      if (!from || !to) return UNKNOWN_ANCHOR;
      return precedes(from, to)
        ? this.#walk("forward", limit, after(from), before(to), from.time)
        : this.#walk("back", limit, before(from), after(to), to.time);
    }
    const anchor = range.kind === "latest" ? range.after ?? { time: -1 } : range.anchor;
    const at = await this.#locate(anchor);
    if (!at) return UNKNOWN_ANCHOR;
    switch (range.kind) {
      case "latest":
        return this.#walk("back", limit, sql``, after(at), at.time);
      case "before":
        return this.#walk("back", limit, before(at));
      case "after":
        return this.#walk("forward", limit, after(at), sql``, at.time);
      case "around":
        return this.#around(limit, at);
    }
  }

  /**
   * Half of the entries from each side of a position. Where one side has too few, the other gives
   * more.
   */
  async #around(limit: number, at: Position): Promise<Page> {
    const later = await this.#walk("forward", limit, notBefore(at), sql``, at.time);
    const share = Math.max(Math.floor(limit / 2), limit - later.entries.length);
    const earlier = await this.#walk("back", share, before(at));
    const all = [...earlier.entries, ...later.entries];
    const isLast = earlier.isLast && later.isLast && all.length <= limit;
    return { entries: all.slice(0, limit), isLast };
  }

  async #locate(anchor: Anchor): Promise<Position | undefined> {
    if ("time" in anchor) return anchor;
    const { conversations, view } = this.request;
    for (const conversation of conversations) {
      const [position] = await this.read<Position>(
        sql`SELECT time, msgid FROM history WHERE ${named(conversation, anchor.msgid)}
          AND least_rank <= ${view.rank}`,
      );
      if (position) return position;
    }
    if (!view.stays) return undefined;
    const { channel } = view.stays;
    const [earlier] = await this.read<Position>(
      sql`SELECT time, msgid FROM history WHERE conversation = ${channel} AND least_rank = 0
        AND msgid = (SELECT coalesce(copy_of, msgid) FROM history
          WHERE msgid = ${anchor.msgid} AND conversation = ${channel})
        AND ${duringAnyStay(view.stays)}`,
    );
    return earlier;
  }

  /**
   * Collects the accepted entries from one bound toward another. It looks for one more than the
   * limit, which shows whether another page follows. No row is older than `since`.
   */
  async #walk(way: Way, limit: number, start: Sql, end = sql``, since = 0): Promise<Page> {
    const { accepts = () => true } = this.request;
    const found: StoredEntry[] = [];
    let isExhausted = false;
    for (let skipped = 0; !isExhausted && found.length <= limit && skipped < MAX_SKIPPED;) {
      const count = Math.min(skipped === 0 ? limit + 1 - found.length : Infinity, ROWS_PER_READ);
      const rows = await this.#select(way, count, sql`${start} ${end}`, since);
      const foundBefore = found.length;
      await runSliced(collect(rows, accepts, found));
      skipped += rows.length - (found.length - foundBefore);
      isExhausted = rows.length < count;
      const last = rows.at(-1);
      if (last) start = way === "back" ? before(last) : after(last);
      if (last && way === "forward") since = last.time;
    }
    // The caller takes up the whole page at once.
    if (found.length > ROWS_PER_READ) await ownTurn();
    const entries = found.slice(0, limit);
    const isLast = isExhausted && found.length <= limit;
    return { entries: way === "back" ? entries.reverse() : entries, isLast };
  }

  /**
   * The next rows in one direction. Each conversation is read by itself, so that the index gives
   * the order. The query has two lower bounds on time and SQLite uses only one of them, so both are
   * set to the higher value.
   */
  async #select(way: Way, count: number, bounds: Sql, since: number): Promise<StoredEntry[]> {
    const { conversations, view } = this.request;
    const oldest = Math.max(since, this.oldest);
    const order = way === "back" ? sql`time DESC, msgid DESC` : sql`time, msgid`;
    const first = sql`ORDER BY ${order} LIMIT ${count}`;
    const rest = sql`${visible(view, oldest)} ${bounds} ${first}`;
    const parts = await Promise.all(
      conversations.map((it) => selectEntries(this.read, sql`${within(it)} AND ${rest}`)),
    );
    let rows = firstOf(parts.flat(), way, count);
    if (!view.stays) return rows;

    const withoutRank = { rank: 0, since: view.since, events: view.events };
    const shown = sql`${visible(withoutRank, oldest)} ${bounds}`;
    // Unless the view begins at a JOIN, the rows above hold all of the present incarnation.
    const readWhole = view.joined ? "" : incarnationOf(conversations[0]!);
    const stays = await staysWith(this.read, view.stays, readWhole, shown);
    // Stays may overlap, so they are read from their near ends until none can add a nearer row.
    const distance = (stay: StayRow) => way === "back" ? -stay.until_time : stay.joined_time;
    for (const stay of stays.sort((one, other) => distance(one) - distance(other))) {
      const last = rows[count - 1];
      if (last && distance(stay) > (way === "back" ? -last.time : last.time)) break;
      const condition = sql`${during(view.stays.channel, stay)} AND ${shown} ${first}`;
      rows = firstOf([...rows, ...await selectEntries(this.read, condition)], way, count);
    }
    return rows;
  }
}

/**
 * Adds the accepted rows to `found`. Its pause also lets the runtime look at the sockets, which it
 * doesn't do while the database's answers follow each other without a gap.
 */
function* collect(
  rows: readonly StoredEntry[],
  accepts: (entry: StoredEntry) => boolean,
  found: StoredEntry[],
): Walk {
  for (const row of rows) {
    if (accepts(row)) found.push(row);
    yield STEPS_TO_JUDGE;
  }
}

/** The first distinct entries in one direction. */
function firstOf(entries: readonly StoredEntry[], way: Way, count: number): StoredEntry[] {
  return [...new Map(entries.map((entry) => [entry.msgid, entry])).values()]
    .sort((a, b) => precedes(a, b) === (way === "forward") ? -1 : 1)
    .slice(0, count);
}
