import type { ByteString } from "../protocol/bytes.ts";
import type { Read } from "./database.ts";
import { type Sql, sql } from "./sql.ts";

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
