import type { ByteString } from "../protocol/bytes.ts";
import { DAY_MS } from "../protocol/duration.ts";
import type { Backlog } from "./backlog.ts";
import { randomToken } from "./secrets.ts";
import { type Sql, sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** How many offline messages may wait, and for how many days each counts. */
export const OFFLINE_QUOTA = {
  fromSender: 100,
  forAccount: 200,
  /** Of those for one account, from guests. A crowd of guests leaves room for other accounts. */
  fromGuests: 100,
  /** So that one sender can't fill what an account may be sent. */
  fromSenderForAccount: 20,
  days: 30,
} as const;

/** Whose message it is: an account's id, or for a guest a key of their address. */
export interface OfflineSender {
  readonly key: ByteString;
  readonly isGuest: boolean;
}

/** Counts the messages that wait for accounts to log in. Their texts are in history. */
export class OfflineQuota {
  constructor(private readonly database: WatchedDatabase, private readonly backlog: Backlog) {}

  /** Counts a message, and says whether all quotas had room for it. */
  async take(account: ByteString, { key, isGuest }: OfflineSender, now: number): Promise<boolean> {
    await this.backlog.flush();
    const below = (limit: number, which: Sql): Sql =>
      sql`(SELECT count(*) FROM offline_messages WHERE ${which}) < ${limit}`;
    const [forAccount, fromSender] = [sql`account = ${account}`, sql`sender = ${key}`];
    const guests = below(OFFLINE_QUOTA.fromGuests, sql`${forAccount} AND from_guest = 1`);
    const [, added] = await this.database.write([
      sql`DELETE FROM offline_messages WHERE time < ${now - OFFLINE_QUOTA.days * DAY_MS}`,
      sql`INSERT INTO offline_messages (account, token, sender, from_guest, time)
        SELECT id, ${randomToken()}, ${key}, ${Number(isGuest)}, ${now} FROM accounts
        WHERE id = ${account} AND ${below(OFFLINE_QUOTA.forAccount, forAccount)}
          AND ${below(OFFLINE_QUOTA.fromSender, fromSender)}
          AND ${below(OFFLINE_QUOTA.fromSenderForAccount, sql`${forAccount} AND ${fromSender}`)}
          ${isGuest ? sql`AND ${guests}` : sql``}
        RETURNING time`,
    ]);
    return added!.length > 0;
  }

  /** The time of the oldest message that waits for an account. */
  async waitingSince(account: ByteString): Promise<number | undefined> {
    const [row] = await this.database.read<{ time: number | null }>(
      sql`SELECT min(time) AS time FROM offline_messages WHERE account = ${account}`,
    );
    return row?.time ?? undefined;
  }

  /** Stops counting the messages that an account has been given. */
  clear(account: ByteString, upTo: number): void {
    this.backlog.change(
      `offline messages ${account}`,
      sql`DELETE FROM offline_messages WHERE account = ${account} AND time <= ${upTo}`,
    );
  }
}
