import type { Text } from "../protocol/bytes.ts";
import type { Database, Read, Row } from "./database.ts";
import { loadDriver } from "./load_driver.ts";
import { formatOf, migrate, refuseNewer, tablesOf } from "./migrate.ts";
import { MIGRATIONS, TABLES } from "./schema.ts";
import { randomToken } from "./secrets.ts";
import { openSource, sourceFormat } from "./source.ts";
import { forRows, raw, type Sql, sql, tuple } from "./sql.ts";
import { StoreError } from "./store_error.ts";

const ROWS_PER_PAGE = 5000;

export type Progress = (table: string, copied: number, total: number) => void;

/**
 * Copies a consistent snapshot of a store, which may be in use, into an empty one of either kind.
 * The copy has the source's format, so the denircd that wrote the source can open it. It gets a new
 * identity, so that servers don't take the two for one shared store.
 */
export async function copyStore(from: Text, to: Text, progress: Progress): Promise<void> {
  await using source = await openSource(from).catch(blame("source"));
  await source.database.snapshot(async (read) => {
    const format = await sourceFormat(read, source).catch(blame("source"));
    refuseNewer(format);
    const target = await loadDriver(to).then((it) => it.open("daemon")).catch(blame("target"));
    try {
      for (const table of await prepareTarget(target, format)) {
        await copyTable(read, target, table, progress);
      }
      await copyStoreRow(read, target);
    } finally {
      await target.close();
    }
  });
}

function blame(side: string): (error: unknown) => never {
  return (error) => {
    throw new StoreError(`the ${side}: ${StoreError.from(error).message}`, { cause: error });
  };
}

/** Gives an empty target the tables of a format, and lists them in the order in which to fill them. */
async function prepareTarget(target: Database, format: number): Promise<string[]> {
  const found = await formatOf(target).catch(blame("target"));
  for (const table of await dataTables(target)) {
    if (await count(target.read, table) > 0) {
      throw new StoreError(`the target is not empty: it holds ${table}`);
    }
  }
  if (found > format) {
    throw new StoreError(
      `the target has the tables of format ${found}, and the source has format ${format}: ` +
        "drop the target, and create it again",
    );
  }
  await migrate(target, MIGRATIONS.slice(0, format)).catch(blame("target"));
  return await dataTables(target);
}

/** Those of `TABLES` that a database has. An older format lacks some. */
async function dataTables(database: Database): Promise<string[]> {
  const present = await tablesOf(database);
  return Object.keys(TABLES).filter((table) => present.includes(table));
}

/** Copies the one row of the table `store`, with the secrets in it, under a new identity. */
async function copyStoreRow(read: Read, target: Database): Promise<void> {
  const rows = await read(sql`SELECT * FROM store`);
  const renamed = rows.map((row) => ({ ...row, identity: randomToken() }));
  await target.write([sql`DELETE FROM store`, ...insertions("store", renamed)]);
}

function insertions(table: string, rows: readonly Row[]): Sql[] {
  const into = raw(`${table} (${Object.keys(rows[0] ?? {}).join(", ")})`);
  const values = rows.map((row) => Object.values(row));
  return forRows(values, (list) => sql`INSERT INTO ${into} VALUES ${list}`);
}

async function count(read: Read, table: string): Promise<number> {
  const [row] = await read(sql`SELECT count(*) AS total FROM ${raw(table)}`);
  return Number(row?.total);
}

async function copyTable(
  read: Read,
  target: Database,
  table: string,
  progress: Progress,
): Promise<void> {
  const total = await count(read, table);
  let copied = 0;
  progress(table, copied, total);
  for await (const page of pagesOf(read, table)) {
    await target.write(insertions(table, page));
    progress(table, copied += page.length, total);
  }
  const arrived = await count(target.read, table);
  if (arrived !== total) {
    throw new StoreError(`${table} has ${total} rows in the source, but ${arrived} in the target`);
  }
}

async function* pagesOf(read: Read, table: string): AsyncGenerator<Row[]> {
  const columns = TABLES[table]!;
  const key = raw(columns.join(", "));
  for (let rest = sql``;;) {
    const page = await read(
      sql`SELECT * FROM ${raw(table)} ${rest} ORDER BY ${key} LIMIT ${ROWS_PER_PAGE}`,
    );
    const last = page.at(-1);
    if (!last) return;
    yield page;
    rest = sql`WHERE (${key}) > ${tuple(columns.map((column) => last[column]!))}`;
  }
}
