import { DatabaseSync, type StatementSync } from "node:sqlite";
import { fromOctets, toOctets } from "../../protocol/bytes.ts";
import type { Row } from "../database.ts";
import type { Sql } from "../sql.ts";

export const PATIENCE_MS = 2000;
const MAX_PREPARED = 512;

/** One handle on an SQLite file. It keeps its statements prepared, and binds strings as bytes. */
export class SqliteHandle {
  readonly #prepared = new Map<string, StatementSync>();
  readonly database: DatabaseSync;
  #patience: number | undefined;

  constructor(path: string, readOnly: boolean) {
    this.database = new DatabaseSync(path, { readOnly });
    this.setPatience(PATIENCE_MS);
    // A chroot has no folder for temporary files.
    this.database.exec("PRAGMA temp_store = MEMORY");
  }

  /** How long a statement waits for a lock that another process holds. */
  setPatience(ms: number): void {
    if (ms !== this.#patience) this.database.exec(`PRAGMA busy_timeout = ${ms}`);
    this.#patience = ms;
  }

  run({ text, values }: Sql): Row[] {
    let statement = this.#prepared.get(text);
    if (!statement) {
      if (this.#prepared.size >= MAX_PREPARED) this.#prepared.clear();
      this.#prepared.set(text, statement = this.database.prepare(text));
    }
    const rows: Record<string, unknown>[] = statement.all(
      ...values.map((value) => typeof value === "string" ? toOctets(value) : value),
    );
    for (const row of rows) {
      for (const column in row) {
        const value = row[column];
        if (value instanceof Uint8Array) row[column] = fromOctets(value);
      }
    }
    return rows as Row[];
  }
}
