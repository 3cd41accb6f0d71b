import type { ByteString } from "../protocol/bytes.ts";
import type { Clock } from "../state/clock.ts";
import { digestOf } from "./credentials.ts";
import { randomToken } from "./secrets.ts";
import { sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** What a mailed code proves an address for: a new account, a new address, or a new password. */
export type CodePurpose = "registration" | "address" | "password";

/** The codes that have been mailed. An account has at most one for each purpose. */
export class AccountCodes {
  constructor(private readonly database: WatchedDatabase, private readonly clock: Clock) {}

  /** Makes a code to be mailed to `email`, in place of an earlier one. Only its digest is stored. */
  async issue(
    id: ByteString,
    purpose: CodePurpose,
    email: ByteString,
    expires: number,
  ): Promise<ByteString> {
    const code = randomToken();
    await this.database.write([
      sql`INSERT INTO account_codes (account, purpose, digest, email, expires)
        SELECT id, ${purpose}, ${digestOf(code)}, ${email}, ${expires}
        FROM accounts WHERE id = ${id}
        ON CONFLICT (account, purpose) DO UPDATE
        SET digest = excluded.digest, email = excluded.email, expires = excluded.expires`,
    ]);
    return code;
  }

  /** Uses up a code, and gives the address that it went to. Of two tries at once, one succeeds. */
  async redeem(
    id: ByteString,
    purpose: CodePurpose,
    code: ByteString,
  ): Promise<ByteString | undefined> {
    const [used] = await this.database.write([
      sql`DELETE FROM account_codes WHERE account = ${id} AND purpose = ${purpose}
        AND digest = ${digestOf(code)} AND expires > ${this.clock.now()} RETURNING email`,
    ]);
    return used![0]?.email as ByteString | undefined;
  }

  /** Deletes the codes that have expired, with the addresses that they hold. */
  async expire(): Promise<void> {
    const expired = sql`FROM account_codes WHERE expires <= ${this.clock.now()}`;
    const found = await this.database.read(sql`SELECT account ${expired} LIMIT 1`);
    if (found.length > 0) await this.database.write([sql`DELETE ${expired}`]);
  }
}
