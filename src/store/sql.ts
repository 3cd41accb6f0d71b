import type { ByteString } from "../protocol/bytes.ts";

/** Every string is stored as bytes, so that no encoding or collation can change or reorder it. */
export type Value = ByteString | number | null;

/** A statement or a part of one, with a `?` for each value. */
export interface Sql {
  readonly text: string;
  readonly values: readonly Value[];
}

/** Builds SQL in which values are always parameters, and other {@link Sql} is spliced in. */
export function sql(texts: readonly string[], ...parts: readonly (Value | Sql)[]): Sql {
  let text = texts[0] ?? "";
  const values: Value[] = [];
  parts.forEach((part, index) => {
    const isSql = typeof part === "object" && part !== null;
    if (isSql) values.push(...part.values);
    else values.push(part);
    text += (isSql ? part.text : "?") + texts[index + 1];
  });
  return { text, values };
}

/** For SQL that the program wrote, never for input. */
export function raw(text: string): Sql {
  return { text, values: [] };
}

/** `(a, b, c)`, of at least one value. */
export function tuple(values: readonly Value[]): Sql {
  return { text: `(${"?, ".repeat(values.length - 1)}?)`, values };
}

const ROWS_PER_STATEMENT = 100;

/** As few statements as it takes to hand `build` all the rows, as lists for `VALUES`. */
export function forRows(rows: readonly (readonly Value[])[], build: (list: Sql) => Sql): Sql[] {
  const statements: Sql[] = [];
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    const some = rows.slice(start, start + ROWS_PER_STATEMENT);
    const text = Array(some.length).fill(tuple(some[0]!).text).join(", ");
    statements.push(build({ text, values: ([] as Value[]).concat(...some) }));
  }
  return statements;
}
