import type { Entry } from "./model.ts";
import { isSpeech } from "./queries.ts";

/** One row of a conversation's timeline. */
export interface Row {
  /** The entry, or the first of a run of joins and departures. */
  readonly entry: Entry;
  /** The whole run, which is shown as one line. */
  readonly movements?: Entry[];
  readonly startsDay: boolean;
  readonly startsUnread: boolean;
  /** Whether it goes on from the row before, and so needs no name and picture. */
  readonly continues: boolean;
}

const LONGEST_PAUSE_MS = 5 * 60_000;

/** Lays entries out in rows. `readUpTo` places the line above the first unread message. */
export function toRows(entries: readonly Entry[], readUpTo: number): Row[] {
  const rows: Row[] = [];
  let dayEnd = -Infinity;
  let hasUnread = false;
  for (const entry of entries) {
    const startsDay = entry.time >= dayEnd;
    if (startsDay) dayEnd = new Date(entry.time).setHours(24, 0, 0, 0);
    const last = startsDay ? undefined : rows.at(-1);
    if (entry.kind === "movement" && last?.movements) {
      last.movements.push(entry);
      continue;
    }
    const startsUnread: boolean = !hasUnread && entry.time > readUpTo && isSpeech(entry) &&
      !entry.isMine;
    hasUnread ||= startsUnread;
    rows.push({
      entry,
      movements: entry.kind === "movement" ? [entry] : undefined,
      startsDay,
      startsUnread,
      continues: !!last && !startsUnread && follows(entry, last.entry),
    });
  }
  return rows;
}

function follows(entry: Entry, before: Entry): boolean {
  return entry.kind === before.kind && entry.kind !== "action" && entry.nick === before.nick &&
    !entry.replyTo && entry.time - before.time < LONGEST_PAUSE_MS;
}
