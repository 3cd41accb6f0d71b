import { isForeignUrl, isPostgresUrl } from "../config/sections/storage.ts";
import type { Text } from "../protocol/bytes.ts";
import type { Driver } from "./database.ts";
import { StoreError } from "./store_error.ts";

/**
 * Loads the code for a path or a PostgreSQL URL, and for that kind alone. A `reusable` driver can be
 * opened again after a close, and keeps the process alive.
 */
export async function loadDriver(location: Text, { reusable = false } = {}): Promise<Driver> {
  if (isForeignUrl(location)) throw new StoreError('a URL must start with "postgres://"');
  try {
    return isPostgresUrl(location)
      ? await (await import("./postgres/postgres_database.ts")).loadPostgres(location)
      : await (await import("./sqlite/load_sqlite.ts")).loadSqlite(location, reusable);
  } catch (error) {
    throw StoreError.from(error);
  }
}
