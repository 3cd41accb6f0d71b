import { foldCase } from "../protocol/fold_case.ts";
import { incarnationOf, isGuest, keyOf, type Party } from "./conversation.ts";
import { type CopyKey, type HistoryEntry, KINDS } from "./history_entry.ts";
import { forRows, type Sql, sql, tuple, type Value } from "./sql.ts";

const COPY_WINDOW_MS = 30_000;

/** The statements that store a batch. Running them twice, or on two servers, stores it once. */
export function insertEntries(entries: readonly HistoryEntry[]): Sql[] {
  return [
    // Another server may have written the row first, without the sender: only a guest's own server
    // knows their token.
    ...forRows(withoutRepeats(entries).map(historyRow), (rows) =>
      sql`INSERT INTO history
        (msgid, conversation, incarnation, time, kind, least_rank, sender, payload)
        VALUES ${rows} ON CONFLICT (msgid, conversation) DO UPDATE SET sender = excluded.sender
        WHERE history.sender IS NULL AND excluded.sender IS NOT NULL`),
    ...matchCopies(entries),
    ...forRows(
      correspondentRows(entries),
      (rows) =>
        sql`INSERT INTO correspondents (owner, peer, name, conversation) VALUES ${rows}
        ON CONFLICT (owner, peer) DO UPDATE SET name = excluded.name
        WHERE correspondents.name <> excluded.name`,
    ),
    ...forRows(
      nickRows(entries),
      (rows) =>
        sql`INSERT INTO correspondent_nicks (owner, folded, nick, peer) VALUES ${rows}
        ON CONFLICT (owner, folded) DO UPDATE SET nick = excluded.nick, peer = excluded.peer
        WHERE correspondent_nicks.peer <> excluded.peer`,
    ),
  ];
}

/** Drops repeated entries, because PostgreSQL refuses a statement that changes one row twice. */
function withoutRepeats(entries: readonly HistoryEntry[]): readonly HistoryEntry[] {
  if (new Set(entries.map(({ msgid }) => msgid)).size === entries.length) return entries;
  const seen = new Set<string>();
  return entries.filter(({ msgid, conversation }) =>
    seen.size < seen.add(`${msgid} ${keyOf(conversation)}`).size
  );
}

function historyRow(entry: HistoryEntry): Value[] {
  return [
    entry.msgid,
    keyOf(entry.conversation),
    incarnationOf(entry.conversation),
    entry.time,
    KINDS.indexOf(entry.kind),
    entry.leastRank,
    entry.sender ?? null,
    entry.payload,
  ];
}

/** Each account that takes part in one of the entries, with the other party. */
function* privateSides(entries: readonly HistoryEntry[]): Generator<[owner: Party, peer: Party]> {
  for (const { conversation } of entries) {
    if ("channel" in conversation) continue;
    const [a, b] = conversation.parties;
    if (!isGuest(a)) yield [a, b];
    if (!isGuest(b)) yield [b, a];
  }
}

function correspondentRows(entries: readonly HistoryEntry[]): Value[][] {
  const rows = new Map<string, Value[]>();
  for (const parties of privateSides(entries)) {
    const [owner, peer] = parties;
    rows.set(`${owner.id} ${peer.id}`, [owner.id, peer.id, peer.name, keyOf({ parties })]);
  }
  return [...rows.values()];
}

/** For each nick, the account that last used it in a conversation with the owner. */
function nickRows(entries: readonly HistoryEntry[]): Value[][] {
  const rows = new Map<string, Value[]>();
  for (const [owner, { id, nick }] of privateSides(entries)) {
    if (nick === undefined) continue;
    const folded = foldCase(nick);
    rows.set(`${owner.id} ${folded}`, [owner.id, folded, nick, id]);
  }
  return [...rows.values()];
}

/** Turns each entry that another server has already stored into an alias, without a payload. */
function matchCopies(entries: readonly HistoryEntry[]): Sql[] {
  const keyed = entries.filter((entry) => entry.copyKey);
  if (keyed.length === 0) return [];
  return [
    ...keyed.map((entry) => matchCopy(entry, entry.copyKey!)),
    sql`UPDATE history SET payload = NULL
      WHERE copy_of IS NOT NULL AND msgid IN ${tuple(keyed.map(({ msgid }) => msgid))}`,
  ];
}

function matchCopy(entry: HistoryEntry, { digest, serverRun }: CopyKey): Sql {
  const conversation = keyOf(entry.conversation);
  const alike = (window: number) =>
    sql`digest = ${digest} AND conversation = ${conversation}
      AND time BETWEEN ${entry.time - window} AND ${entry.time + window}`;
  return sql`UPDATE history SET digest = ${digest}, witness = ${serverRun}, copy_of = (
      SELECT msgid FROM history
      WHERE ${alike(COPY_WINDOW_MS)} AND copy_of IS NULL AND witness <> ${serverRun}
        AND msgid NOT IN (
          SELECT copy_of FROM history
          WHERE ${alike(2 * COPY_WINDOW_MS)} AND copy_of IS NOT NULL AND witness = ${serverRun}
        )
      ORDER BY time, msgid LIMIT 1
    ) WHERE msgid = ${entry.msgid} AND conversation = ${conversation} AND digest IS NULL`;
}
