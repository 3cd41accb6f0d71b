import type { ByteString } from "../protocol/bytes.ts";
import { DAY_MS } from "../protocol/duration.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { isValidNick } from "../protocol/names.ts";
import type { Clock } from "../state/clock.ts";
import type { Backlog } from "./backlog.ts";
import {
  type ChannelConversation,
  type Conversation,
  guestParty,
  keyOf,
  type Party,
  servicesPartyId,
} from "./conversation.ts";
import type { HistoryEntry, StoredEntry } from "./history_entry.ts";
import { HistoryQuery } from "./history_query.ts";
import type { Page, PageRequest, Range, View } from "./history_request.ts";
import { named, selectEntries, visible, within } from "./history_rows.ts";
import { type Sql, sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

const ROWS_PER_DELETE = 1000;
export const MAX_MSGID_BYTES = 255;
export const STEPS_PER_QUERY = 100;
export const STEPS_PER_ROW = 5;

/** What a query that gives this many rows counts for, in the steps of a walk. */
export function querySteps(rows: number): number {
  return STEPS_PER_QUERY + rows * STEPS_PER_ROW;
}

interface Correspondent extends Party {
  /** Of the latest message. */
  readonly time: number;
}

/** Messages and events. A read first writes the backlog, so it sees all that was recorded here. */
export class History {
  /** Older entries are hidden at once and deleted by `expire`. Undefined keeps them all. */
  retentionDays?: number;

  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly clock: Clock,
  ) {}

  /**
   * Queues an entry, and never waits or throws. It is written within 250 ms, or when the store is
   * back. One that a peer gave an absurd id or time is left out, as the database would refuse its
   * whole batch.
   */
  record(entry: HistoryEntry): void {
    if (entry.msgid.length > MAX_MSGID_BYTES || !Number.isSafeInteger(entry.time)) return;
    this.backlog.add(entry);
  }

  /** Moves what is recorded under one incarnation to another. Record no more under the first. */
  merge(from: ChannelConversation, into: ByteString): void {
    this.backlog.change(
      `merge ${from.channel} ${from.incarnation}`,
      sql`UPDATE history SET incarnation = ${into} WHERE ${within(from)}`,
    );
  }

  /** Reads one page of history. An anchor with an unknown msgid selects no entries. */
  async page(request: PageRequest): Promise<Page> {
    await this.backlog.flush();
    const read = async <Found>(query: Sql): Promise<Found[]> => {
      const rows = await this.database.read<Found>(query);
      request.charge?.(querySteps(rows.length));
      return rows;
    };
    return new HistoryQuery(read, request, this.#oldest()).run();
  }

  /** At most `limit` entries of one conversation, oldest first. */
  async query(
    conversation: Conversation,
    view: View,
    range: Range,
    limit: number,
  ): Promise<StoredEntry[]> {
    return (await this.page({ conversations: [conversation], view, range, limit })).entries;
  }

  /** The entry of a msgid. For an alias, it comes with the msgid under which it is stored. */
  async find(
    conversation: Conversation,
    view: View,
    msgid: ByteString,
  ): Promise<StoredEntry | undefined> {
    await this.backlog.flush();
    const condition = sql`${named(conversation, msgid)} AND ${visible(view, this.#oldest())}`;
    return (await selectEntries(this.database.read, condition))[0];
  }

  /**
   * Erases a message on disk, and says whether there was one. Its msgid stays, so that clients can
   * still page from it, and so that a server that writes late can't bring the message back.
   */
  async redact(conversation: Conversation, msgid: ByteString): Promise<boolean> {
    const [wasThere] = await this.redactAll(conversation, [msgid]);
    return wasThere!;
  }

  /** Like `redact`, for several messages in one write. */
  async redactAll(conversation: Conversation, msgids: readonly ByteString[]): Promise<boolean[]> {
    await this.backlog.flush();
    const erased = await this.database.write(
      msgids.map((msgid) =>
        sql`UPDATE history SET payload = NULL
        WHERE ${named(conversation, msgid)} AND payload IS NOT NULL RETURNING time`
      ),
    );
    return erased.map((rows) => rows.length > 0);
  }

  /**
   * Like `redact`, for a redaction that another server has allowed. It is queued, and so can't
   * fail.
   */
  redactLater(conversation: Conversation, msgid: ByteString): void {
    this.backlog.change(
      `redact ${keyOf(conversation)} ${msgid}`,
      sql`UPDATE history SET payload = NULL WHERE ${named(conversation, msgid)}`,
    );
  }

  /** Like `redactLater`, where only the message's id is known. */
  redactEverywhere(msgid: ByteString): void {
    this.backlog.change(
      `redact ${msgid}`,
      sql`UPDATE history SET payload = NULL WHERE msgid = ${msgid}`,
    );
  }

  /** For TARGETS: the time of the latest entry that the view shows. */
  async latestTime(conversation: Conversation, view: View): Promise<number | undefined> {
    return (await this.query(conversation, view, { kind: "latest" }, 1))[0]?.time;
  }

  /**
   * For TARGETS: those whose latest message with `owner` is later than `since`, oldest first. An
   * account whose name is no valid nick is called by a nick that it used, so that it can be answered.
   */
  async correspondents(owner: ByteString, since: number): Promise<Correspondent[]> {
    await this.backlog.flush();
    const found = await this.database.read<Correspondent>(sql`
      SELECT id, name, time FROM (
        SELECT peer AS id, name, (
          SELECT time FROM history
          WHERE conversation = correspondents.conversation AND incarnation = ${""}
            AND ${visible({ rank: 0, events: false }, this.#oldest())}
          ORDER BY time DESC LIMIT 1
        ) AS time FROM correspondents WHERE owner = ${owner}
      ) AS latest WHERE time > ${since} ORDER BY time, id`);
    if (found.every(({ name }) => isValidNick(name))) return found;
    const used = await this.database.read<{ peer: ByteString; nick: ByteString }>(
      sql`SELECT peer, nick FROM correspondent_nicks WHERE owner = ${owner} ORDER BY folded DESC`,
    );
    const nicks = new Map(used.map(({ peer, nick }) => [peer, nick]));
    return found.map((it) =>
      isValidNick(it.name) ? it : { ...it, name: nicks.get(it.id) ?? it.name }
    );
  }

  /**
   * Everyone of this name with whom `owner` has a conversation: accounts that are called so, a
   * guest, and the account that last used it as a nick.
   */
  async correspondentsCalled(owner: ByteString, name: ByteString): Promise<Party[]> {
    await this.backlog.flush();
    const folded = foldCase(name);
    const guest = guestParty(name).id;
    const found = await this.database.read<Party>(sql`
      SELECT peer AS id, name FROM correspondents WHERE owner = ${owner} AND (
        name = ${name} OR peer IN (${guest}, ${servicesPartyId(name)})
        OR peer IN (SELECT id FROM accounts WHERE folded = ${folded})
      ) UNION SELECT peer, nick FROM correspondent_nicks
        WHERE owner = ${owner} AND folded = ${folded}
      ORDER BY id`);
    return [...new Map(found.map((party) => [party.id, party])).values()];
  }

  /** Deletes what is past retention, in steps between which other requests get their turn. */
  async expire(signal?: AbortSignal): Promise<void> {
    let total = 0;
    while (this.retentionDays !== undefined && !signal?.aborted) {
      const [deleted] = await this.database.write([
        sql`DELETE FROM history WHERE (msgid, conversation) IN (
          SELECT msgid, conversation FROM history WHERE time < ${this.#oldest()}
          ORDER BY time LIMIT ${ROWS_PER_DELETE}
        ) RETURNING time`,
      ]);
      total += deleted!.length;
      if (deleted!.length < ROWS_PER_DELETE) break;
    }
    if (total === 0) return;
    await this.database.write([
      sql`DELETE FROM memberships WHERE left_time < ${this.#oldest()}`,
      sql`DELETE FROM correspondents WHERE NOT EXISTS
        (SELECT 1 FROM history WHERE conversation = correspondents.conversation)`,
      sql`DELETE FROM correspondent_nicks WHERE NOT EXISTS (SELECT 1 FROM correspondents
        WHERE owner = correspondent_nicks.owner AND peer = correspondent_nicks.peer)`,
    ]);
  }

  #oldest(): number {
    if (this.retentionDays === undefined) return 0;
    return Math.max(0, this.clock.now() - this.retentionDays * DAY_MS);
  }
}
