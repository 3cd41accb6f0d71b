import type { Database } from "./database.ts";
import { MIGRATIONS } from "./schema.ts";
import { raw, type Sql, sql } from "./sql.ts";
import { StoreError } from "./store_error.ts";

const DIALECTS = {
  sqlite: {
    types: { BYTES: "BLOB", INTEGER: "INTEGER" },
    tables: sql`SELECT name FROM sqlite_schema WHERE type = 'table'`,
  },
  postgres: {
    types: { BYTES: "BYTEA", INTEGER: "BIGINT" },
    tables: sql`SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()`,
  },
};

type Readable = Pick<Database, "read" | "dialect">;

/** The names of a database's tables. */
export async function tablesOf({ read, dialect }: Readable): Promise<string[]> {
  return (await read(DIALECTS[dialect].tables)).map(({ name }) => String(name));
}

/** The format of a database, which is 0 while it is empty. It throws for another program's. */
export async function formatOf(database: Readable): Promise<number> {
  const tables = await tablesOf(database);
  if (tables.length === 0) return 0;
  if (!tables.includes("denircd_format")) {
    throw new StoreError("the database holds another program's tables");
  }
  const [row] = await database.read(sql`SELECT max(version) AS version FROM denircd_format`);
  return Number(row?.version);
}

function statementsOf(migration: string, version: number, { dialect }: Database): Sql[] {
  const { types } = DIALECTS[dialect];
  const text = migration.replace(/\b(BYTES|INTEGER)\b/g, (type) => types[type as "BYTES"]);
  return [
    sql`CREATE TABLE IF NOT EXISTS denircd_format (version INTEGER NOT NULL PRIMARY KEY)`,
    // Of several servers that migrate at once, all but one fail here.
    sql`INSERT INTO denircd_format VALUES (${version})`,
    ...text.split(";").map(raw),
  ];
}

/** Brings a database to the current format, one transaction a step. Refuses a newer one. */
export async function migrate(database: Database, migrations = MIGRATIONS): Promise<void> {
  let format = await formatOf(database);
  while (format < migrations.length) {
    try {
      await database.write(statementsOf(migrations[format]!, format + 1, database));
      format++;
    } catch (error) {
      const reached = await formatOf(database);
      if (reached === format) throw error;
      format = reached;
    }
  }
  refuseNewer(format, migrations);
}

/** Throws for a format that these migrations don't reach. */
export function refuseNewer(format: number, migrations = MIGRATIONS): void {
  if (format > migrations.length) {
    throw new StoreError(
      `the database has format ${format}, from a newer denircd; this one knows ${migrations.length}`,
    );
  }
}
