import type { ByteString } from "../protocol/bytes.ts";
import type { Suspension } from "./accounts.ts";
import { sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** The end of a permanent suspension: the latest time that a `Date` holds. */
export const FOREVER = 8.64e15;

/**
 * How the setting begins by which an account accepts another under caller-ID. The other's id
 * follows. The setting is deleted with either account.
 */
export const ACCEPTED_PREFIX = "accepted ";

/** Changes what an account holds beside its name and password. All of it is read with `Account`. */
export class AccountDetails {
  constructor(private readonly database: WatchedDatabase) {}

  /** Sets or removes the address. A code that was mailed to the earlier one stops working. */
  async setEmail(id: ByteString, email: ByteString | undefined): Promise<void> {
    await this.database.write([
      sql`UPDATE accounts SET email = ${email ?? null} WHERE id = ${id}`,
      sql`DELETE FROM account_codes WHERE account = ${id}`,
    ]);
  }

  /** Lets a new account log in, with the address that has been verified. */
  async markVerified(id: ByteString, email: ByteString): Promise<void> {
    await this.database.write([
      sql`UPDATE accounts SET email = ${email}, verify_by = NULL WHERE id = ${id}`,
    ]);
  }

  /** Keeps an account from logging in, and ends its tokens, push subscriptions and mailed codes. */
  async suspend(id: ByteString, { until, reason }: Suspension): Promise<void> {
    await this.database.write([
      sql`UPDATE accounts SET suspended_until = ${until}, suspension_reason = ${reason}
        WHERE id = ${id}`,
      sql`DELETE FROM push_subscriptions WHERE account = ${id}`,
      sql`DELETE FROM device_tokens WHERE account = ${id}`,
      sql`DELETE FROM account_codes WHERE account = ${id}`,
    ], { kind: "access_withdrawn", account: id });
  }

  async unsuspend(id: ByteString): Promise<void> {
    await this.database.write([
      sql`UPDATE accounts SET suspended_until = NULL, suspension_reason = NULL WHERE id = ${id}`,
    ]);
  }

  /** Stores settings of an account, and removes those without a value: all of them or none. */
  async setAll(
    id: ByteString,
    settings: readonly (readonly [setting: ByteString, value: ByteString | undefined])[],
  ): Promise<void> {
    const statements = settings.map(([setting, value]) =>
      value === undefined
        ? sql`DELETE FROM account_settings WHERE account = ${id} AND setting = ${setting}`
        : sql`INSERT INTO account_settings (account, setting, value)
            SELECT id, ${setting}, ${value} FROM accounts WHERE id = ${id}
            ON CONFLICT (account, setting) DO UPDATE SET value = excluded.value`
    );
    await this.database.write(statements, { kind: "settings_changed", account: id });
  }
}
