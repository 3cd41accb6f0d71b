import type { ByteString } from "../protocol/bytes.ts";
import type { Clock } from "../state/clock.ts";
import { lockAccount, selectAccounts, stillLogsIn } from "./account_rows.ts";
import type { Account } from "./accounts.ts";
import { digestOf } from "./credentials.ts";
import { readInParts } from "./pages.ts";
import { newDeviceToken } from "./secrets.ts";
import { sql } from "./sql.ts";
import { whenStoreFails } from "./store_error.ts";
import type { WatchedDatabase } from "./watched_database.ts";

export const MAX_DEVICE_TOKENS = 32;

/** The time of a token's last use is renewed this rarely, so that most logins write nothing. */
const USE_PRECISION_MS = 3_600_000;
const ID_LENGTH = 16;

/** A secret that logs one device in, as it is listed. The secret itself is not kept. */
interface DeviceToken {
  readonly id: ByteString;
  readonly label: ByteString;
  readonly created: number;
  readonly used: number;
}

/** An account as a device token has opened it. */
type TokenLogin = Account & { readonly tokenId: ByteString };

/** The device tokens of all accounts. */
export class DeviceTokens {
  constructor(private readonly database: WatchedDatabase, private readonly clock: Clock) {}

  /**
   * Makes a token, and gives its secret this once. Undefined if the account has too many, or has
   * been given another password or suspended since it was read.
   */
  async add(
    owner: Account,
    label: ByteString,
  ): Promise<{ id: ByteString; secret: ByteString } | undefined> {
    const account = owner.id;
    const [secret, now] = [newDeviceToken(), this.clock.now()];
    const digest = digestOf(secret);
    const id = digest.slice(0, ID_LENGTH);
    const [, added] = await this.database.write([
      lockAccount(owner),
      sql`INSERT INTO device_tokens (token_id, account, digest, label, made, used)
        SELECT ${id}, id, ${digest}, ${label}, ${now}, ${now} FROM accounts
        WHERE ${stillLogsIn(owner, now)}
          AND (SELECT count(*) FROM device_tokens WHERE account = ${account}) < ${MAX_DEVICE_TOKENS}
        RETURNING token_id`,
    ]);
    return added!.length > 0 ? { id, secret } : undefined;
  }

  /** An account's tokens, oldest first. */
  list(account: ByteString): Promise<DeviceToken[]> {
    return this.database.read<DeviceToken>(
      sql`SELECT token_id AS id, label, made AS created, used FROM device_tokens
        WHERE account = ${account} ORDER BY made, token_id`,
    );
  }

  /** Says whether the account had that token. */
  async remove(account: ByteString, id: ByteString): Promise<boolean> {
    const [removed] = await this.database.write([
      sql`DELETE FROM device_tokens WHERE account = ${account} AND token_id = ${id}
        RETURNING token_id`,
    ], { kind: "access_withdrawn", account });
    return removed!.length > 0;
  }

  /** The account of this name, if the secret is one of its tokens. */
  async authenticate(folded: ByteString, secret: ByteString): Promise<TokenLogin | undefined> {
    const digest = digestOf(secret);
    const tokenId = digest.slice(0, ID_LENGTH);
    const token = sql`FROM device_tokens WHERE token_id = ${tokenId} AND digest = ${digest}`;
    const [found] = await this.database.read<{ used: number }>(sql`SELECT used ${token}`);
    if (!found) return undefined;
    const now = this.clock.now();
    if (now - found.used >= USE_PRECISION_MS) {
      const update = sql`UPDATE device_tokens SET used = ${now} WHERE token_id = ${tokenId}`;
      // A store that can only be read still lets devices in.
      await this.database.write([update]).catch(whenStoreFails(() => {}));
    }
    const owner = sql`WHERE folded = ${folded} AND id = (SELECT device_tokens.account ${token})`;
    const [account] = await selectAccounts(this.database, owner);
    return account && { ...account, tokenId };
  }

  /** Those of some tokens' ids that have not been revoked. */
  async existing(ids: readonly ByteString[]): Promise<Set<ByteString>> {
    const rows = await readInParts(ids, (some) =>
      this.database.read<{ id: ByteString }>(
        sql`SELECT token_id AS id FROM device_tokens WHERE token_id IN ${some}`,
      ));
    return new Set(rows.map(({ id }) => id));
  }
}
