import type { ByteString } from "../protocol/bytes.ts";
import type { Read } from "./database.ts";
import { type Sql, sql, tuple } from "./sql.ts";

const ROWS_PER_PAGE = 1000;

/**
 * Reads a large table in pages, in the order of its unique column `folded`. `select` must end in a
 * WHERE clause. One answer of all rows would be held several times over on its way from the
 * database, and the process would not give that memory back.
 *
 * The pages are not of one moment, so the caller must follow what is written meanwhile.
 */
export async function* readPages<Row>(
  read: Read,
  select: Sql,
): AsyncGenerator<(Row & { readonly folded: ByteString })[]> {
  for (let last = "";;) {
    const rows = await read<Row & { folded: ByteString }>(
      sql`${select} AND folded > ${last} ORDER BY folded LIMIT ${ROWS_PER_PAGE}`,
    );
    if (rows.length > 0) yield rows;
    if (rows.length < ROWS_PER_PAGE) return;
    last = rows.at(-1)!.folded;
  }
}

const KEYS_PER_QUERY = 500;

/** Runs a query of the form `... IN (keys)` for any number of keys, and joins the results. */
export async function readInParts<Found>(
  keys: readonly ByteString[],
  read: (some: Sql) => Promise<Found[]>,
): Promise<Found[]> {
  const found: Found[] = [];
  for (let start = 0; start < keys.length; start += KEYS_PER_QUERY) {
    found.push(...await read(tuple(keys.slice(start, start + KEYS_PER_QUERY))));
  }
  return found;
}
