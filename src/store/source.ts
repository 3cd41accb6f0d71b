import { isPostgresUrl } from "../config/sections/storage.ts";
import type { ByteString, Text } from "../protocol/bytes.ts";
import type { Database, Read } from "./database.ts";
import { loadDriver } from "./load_driver.ts";
import { formatOf, refuseNewer } from "./migrate.ts";
import { type Sql, sql } from "./sql.ts";
import { StoreError } from "./store_error.ts";

/** A store that is only read. It keeps its format, which may be an older one than ours. */
export interface Source extends AsyncDisposable {
  readonly database: Database;
}

/**
 * Opens a store without writing to it, so that a backup works before an upgrade and on a full disk.
 */
export async function openSource(location: Text): Promise<Source> {
  const database = await (await loadDriver(location)).open("reading");
  return { database, [Symbol.asyncDispose]: () => database.close() };
}

/** The format of a source. It throws for an empty database, which must be the wrong one. */
export async function sourceFormat(read: Read, { database }: Source): Promise<number> {
  const format = await formatOf({ read, dialect: database.dialect });
  if (format === 0) throw new StoreError("the database is empty: denircd has never used it");
  return format;
}

/** The accounts of a store, in the order of their names. One that is yet to be made has none. */
export function readAccountNames(location: Text): Promise<{ name: ByteString; created: number }[]> {
  return readRows(location, 1, sql`SELECT name, created FROM accounts ORDER BY folded`);
}

/** The registered channels of a store, in the order of their names, with their founders' names. */
export function readChannelFounders(
  location: Text,
): Promise<{ name: ByteString; founder: ByteString; registered: number }[]> {
  return readRows(
    location,
    2,
    sql`SELECT channel.name, accounts.name AS founder, registered
    FROM registered_channels AS channel JOIN accounts ON id = channel.founder
    ORDER BY channel.folded`,
  );
}

/** The answer to a query, or no rows if the store is older than the format that has its tables. */
async function readRows<Found>(location: Text, leastFormat: number, query: Sql): Promise<Found[]> {
  const isMissing = !isPostgresUrl(location) &&
    await Deno.stat(location).then(() => false, (error) => error instanceof Deno.errors.NotFound);
  if (isMissing) return [];
  await using source = await openSource(location);
  const format = await formatOf(source.database);
  if (format < leastFormat) return [];
  refuseNewer(format);
  return await source.database.read<Found>(query);
}
