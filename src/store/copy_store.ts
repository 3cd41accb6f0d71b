import type { Text } from "../protocol/bytes.ts";
import type { Database, OpenMode, Read, Row } from "./database.ts";
import { loadDriver } from "./load_driver.ts";
import { type OpenDatabase, openDatabase } from "./open_database.ts";
import { TABLES } from "./schema.ts";
import { forRows, raw, sql, tuple } from "./sql.ts";
import { StoreError } from "./store_error.ts";

const ROWS_PER_PAGE = 5000;

export type Progress = (table: string, copied: number, total: number) => void;

/**
 * Copies one moment of a store, which may be in use, into an empty one of either kind. The copy
 * has an identity of its own, as the two part ways from here.
 */
export async function copyStore(from: Text, to: Text, progress: Progress): Promise<void> {
  await using stack = new AsyncDisposableStack();
  const source = await openSide("source", from, "existing");
  stack.defer(() => source.database.close());
  const { database: target } = await openSide("target", to, "daemon");
  stack.defer(() => target.close());

  for (const table of Object.keys(TABLES)) {
    if (await count(target.read, table) > 0) {
      throw new StoreError(`the target is not empty: it holds ${table}`);
    }
  }
  await source.database.snapshot(async (read) => {
    for (const table of Object.keys(TABLES)) await copyTable(read, target, table, progress);
  });
  await target.write([sql`UPDATE store SET secret = ${source.secret}`]);
}

async function openSide(side: string, location: Text, mode: OpenMode): Promise<OpenDatabase> {
  try {
    return await openDatabase(await loadDriver(location), mode);
  } catch (error) {
    throw new StoreError(`the ${side}: ${StoreError.from(error).message}`, { cause: error });
  }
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
    const into = raw(`${table} (${Object.keys(page[0]!).join(", ")})`);
    const rows = page.map((row) => Object.values(row));
    await target.write(forRows(rows, (list) => sql`INSERT INTO ${into} VALUES ${list}`));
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
