import type { ByteString } from "../protocol/bytes.ts";
import type { Account } from "./accounts.ts";
import type { Credentials } from "./credentials.ts";
import { type Sql, sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

interface AccountRow extends Omit<Credentials, "rawKeys"> {
  readonly id: ByteString;
  readonly name: ByteString;
  readonly created: number;
  readonly rawStoredKey: ByteString | null;
  readonly rawServerKey: ByteString | null;
  readonly email: ByteString | null;
  readonly verifyBy: number | null;
  readonly suspendedUntil: number | null;
  readonly suspensionReason: ByteString | null;
  readonly setting: ByteString | null;
  readonly value: ByteString | null;
}

/**
 * Reads the accounts that `rest` selects, with their settings. It is one query, so that a login
 * rests on one moment of the store.
 */
export async function selectAccounts(database: WatchedDatabase, rest: Sql): Promise<Account[]> {
  const rows = await database.read<AccountRow>(
    sql`SELECT id, name, created, salt, iterations,
      stored_key AS "storedKey", server_key AS "serverKey",
      raw_stored_key AS "rawStoredKey", raw_server_key AS "rawServerKey",
      email, verify_by AS "verifyBy",
      suspended_until AS "suspendedUntil", suspension_reason AS "suspensionReason", setting, value
      FROM accounts LEFT JOIN account_settings ON account_settings.account = accounts.id ${rest}`,
  );
  return Map.groupBy(rows, ({ id }) => id).values().map(toAccount).toArray();
}

/** Makes one account of its rows: one for each setting, or a single one if it has none. */
function toAccount(rows: readonly AccountRow[]): Account {
  const row = rows[0]!;
  const { salt, iterations, storedKey, serverKey, suspendedUntil: until } = row;
  const rawKeys = row.rawStoredKey === null
    ? undefined
    : { storedKey: row.rawStoredKey, serverKey: row.rawServerKey! };
  return {
    id: row.id,
    name: row.name,
    created: row.created,
    credentials: { salt, iterations, storedKey, serverKey, rawKeys },
    email: row.email ?? undefined,
    verifyBy: row.verifyBy ?? undefined,
    suspension: until === null ? undefined : { until, reason: row.suspensionReason! },
    settings: row.setting === null
      ? NO_SETTINGS
      : new Map(rows.map(({ setting, value }) => [setting!, value!])),
  };
}

/** Shared by the many accounts that have no settings. */
export const NO_SETTINGS: Account["settings"] = new Map();

/** The part of an UPDATE of `accounts` that stores credentials. */
export function assignCredentials(credentials: Credentials): Sql {
  const { salt, iterations, storedKey, serverKey, rawKeys } = credentials;
  return sql`salt = ${salt}, iterations = ${iterations},
    stored_key = ${storedKey}, server_key = ${serverKey},
    raw_stored_key = ${rawKeys?.storedKey ?? null}, raw_server_key = ${rawKeys?.serverKey ?? null}`;
}

/**
 * Locks an account's row for the rest of the transaction. A new password on another server then
 * waits, and so can't miss the token or the subscription that is being added.
 */
export function lockAccount({ id }: Account): Sql {
  return sql`UPDATE accounts SET created = created WHERE id = ${id}`;
}

/** The condition on an account's row: it has the password that it was read with, and is not suspended. */
export function stillLogsIn({ id, credentials }: Account, now: number): Sql {
  return sql`id = ${id} AND salt = ${credentials.salt}
    AND (suspended_until IS NULL OR suspended_until <= ${now})`;
}
