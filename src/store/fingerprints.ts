import type { ByteString } from "../protocol/bytes.ts";
import { sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** The most certificates that one account may have. */
export const MAX_FINGERPRINTS = 16;

/** The fingerprints of the TLS certificates that log in to each account, by the account's id. */
export class Fingerprints {
  constructor(private readonly database: WatchedDatabase) {}

  async of(id: ByteString): Promise<ByteString[]> {
    const rows = await this.database.read<{ fingerprint: ByteString }>(
      sql`SELECT fingerprint FROM fingerprints WHERE account = ${id} ORDER BY fingerprint`,
    );
    return rows.map((row) => row.fingerprint);
  }

  /**
   * Lets a certificate log in. Gives "taken" if another account has it, and "full" if this account
   * has too many or is gone.
   */
  async add(
    id: ByteString,
    fingerprint: ByteString,
  ): Promise<"added" | "taken" | "full"> {
    const [, owners] = await this.database.write([
      sql`INSERT INTO fingerprints (fingerprint, account) SELECT ${fingerprint}, id FROM accounts
        WHERE id = ${id}
          AND (SELECT count(*) FROM fingerprints WHERE account = ${id}) < ${MAX_FINGERPRINTS}
        ON CONFLICT DO NOTHING`,
      sql`SELECT account FROM fingerprints WHERE fingerprint = ${fingerprint}`,
    ]);
    const owner = owners![0]?.account;
    if (owner === undefined) return "full";
    return owner === id ? "added" : "taken";
  }

  async remove(id: ByteString, fingerprint: ByteString): Promise<boolean> {
    const [removed] = await this.database.write([
      sql`DELETE FROM fingerprints WHERE account = ${id} AND fingerprint = ${fingerprint}
        RETURNING account`,
    ]);
    return removed!.length > 0;
  }
}
