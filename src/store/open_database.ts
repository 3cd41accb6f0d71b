import type { ByteString } from "../protocol/bytes.ts";
import type { Database, Driver, OpenMode } from "./database.ts";
import { migrate } from "./migrate.ts";
import { randomToken } from "./secrets.ts";
import { sql } from "./sql.ts";

export interface OpenDatabase {
  readonly database: Database;
  readonly identity: ByteString;
  /** Known to all servers of the store, and to no one else. */
  readonly secret: ByteString;
}

/** Opens a database in the current format, or leaves it closed and says why. */
export async function openDatabase(driver: Driver, mode: OpenMode): Promise<OpenDatabase> {
  const database = await driver.open(mode);
  try {
    await migrate(database);
    const [, rows] = await database.write([
      sql`INSERT INTO store SELECT ${randomToken()}, ${randomToken() + randomToken()}
        WHERE NOT EXISTS (SELECT 1 FROM store)`,
      sql`SELECT identity, secret FROM store`,
    ]);
    const { identity, secret } = rows![0]!;
    return { database, identity: String(identity), secret: String(secret) };
  } catch (error) {
    await database.close();
    throw error;
  }
}
