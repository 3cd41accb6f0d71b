import type { ByteString } from "../protocol/bytes.ts";
import { lockAccount, stillLogsIn } from "./account_rows.ts";
import type { Account } from "./accounts.ts";
import { sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

export const MAX_SUBSCRIPTIONS = 10;

/** Where a device gets its notifications, and the keys with which they are encrypted for it. */
export interface Subscription {
  readonly endpoint: ByteString;
  /** The device's public key and its secret (RFC 8291), in Base64 for URLs. */
  readonly p256dh: ByteString;
  readonly auth: ByteString;
  /** Those of the connection that subscribed, separated by spaces. */
  readonly capabilities: ByteString;
  /** 1 if that connection had TLS, and otherwise 0. */
  readonly secure: number;
}

/** The Web Push subscriptions of all accounts. An endpoint belongs to one account at a time. */
export class PushSubscriptions {
  constructor(
    private readonly database: WatchedDatabase,
    /** 32 bytes in hex, equal on all servers of the store and in its copies. */
    readonly signingSecret: string,
  ) {}

  /** The ids of the accounts that have any. */
  async accounts(): Promise<ByteString[]> {
    const rows = await this.database.read<{ account: ByteString }>(
      sql`SELECT DISTINCT account FROM push_subscriptions`,
    );
    return rows.map(({ account }) => account);
  }

  of(account: ByteString): Promise<Subscription[]> {
    return this.database.read<Subscription>(
      sql`SELECT endpoint, p256dh, auth, capabilities, secure FROM push_subscriptions
        WHERE account = ${account} ORDER BY endpoint`,
    );
  }

  /**
   * Adds or renews a subscription, in place of the one that was renewed longest ago if the account
   * has too many. It ends with the device token of the login, if there is one. False if the account
   * has been given another password or suspended since it was read, or the token is revoked.
   */
  async add(
    owner: Account,
    tokenId: ByteString | undefined,
    { endpoint, p256dh, auth, capabilities, secure }: Subscription,
    now: number,
  ): Promise<boolean> {
    const account = owner.id;
    const token = tokenId === undefined
      ? sql`NULL`
      : sql`(SELECT token_id FROM device_tokens WHERE token_id = ${tokenId})`;
    const [, added] = await this.database.write([
      lockAccount(owner),
      sql`INSERT INTO push_subscriptions
          (endpoint, account, token_id, p256dh, auth, capabilities, secure, renewed)
        SELECT ${endpoint}, id, ${token}, ${p256dh}, ${auth}, ${capabilities}, ${secure}, ${now}
        FROM accounts WHERE ${stillLogsIn(owner, now)}
          ${tokenId === undefined ? sql`` : sql`AND ${token} IS NOT NULL`}
        ON CONFLICT (endpoint) DO UPDATE SET account = excluded.account,
          token_id = excluded.token_id, p256dh = excluded.p256dh, auth = excluded.auth,
          capabilities = excluded.capabilities, secure = excluded.secure, renewed = excluded.renewed
        RETURNING account`,
      sql`DELETE FROM push_subscriptions WHERE account = ${account} AND endpoint NOT IN
        (SELECT endpoint FROM push_subscriptions WHERE account = ${account}
          ORDER BY endpoint = ${endpoint} DESC, renewed DESC LIMIT ${MAX_SUBSCRIPTIONS})`,
    ], { kind: "push_subscribed", account });
    return added!.length > 0;
  }

  async remove(account: ByteString, endpoint: ByteString): Promise<void> {
    await this.database.write([
      sql`DELETE FROM push_subscriptions WHERE account = ${account} AND endpoint = ${endpoint}`,
    ]);
  }
}
