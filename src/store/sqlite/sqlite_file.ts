import { dirname } from "node:path";
import { DatabaseSync, type StatementSync } from "node:sqlite";
import { fromOctets, toOctets } from "../../protocol/bytes.ts";
import type { Access, Row } from "../database.ts";
import { raw, type Sql } from "../sql.ts";

const PATIENCE_MS = 2000;
const MAX_PREPARED = 512;
/** Reading more than this through would hold up the start. */
const ALWAYS_CHECKED_BYTES = 4 * 1024 * 1024;
const SQLITE_CORRUPT = 11;

class Connection {
  readonly #prepared = new Map<string, StatementSync>();
  readonly database: DatabaseSync;

  constructor(path: string, readOnly: boolean) {
    this.database = new DatabaseSync(path, { readOnly });
    // A chroot has no folder for temporary files.
    this.database.exec(`PRAGMA busy_timeout = ${PATIENCE_MS}; PRAGMA temp_store = MEMORY`);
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

/**
 * A database file, used synchronously and so only inside the worker. It is opened for writing by
 * the first write, so that a file that is refused stays as it was.
 */
export class SqliteFile {
  #path = "";
  #lock?: Deno.FsFile;
  #reader?: Connection;
  #writer?: Connection;

  open(path: string, access: Access): void {
    const mode = 0o600;
    if (access !== "existing") Deno.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    Deno.openSync(path, { read: true, write: true, create: access !== "existing", mode }).close();
    this.#path = Deno.realPathSync(path);
    if (access === "daemon") {
      // Not the database itself: closing any descriptor of that would drop SQLite's own locks.
      this.#lock = Deno.openSync(`${this.#path}.lock`, { write: true, create: true, mode });
      if (!this.#lock.tryLockSync(true)) throw new Error("another daemon is using the file");
    }
    this.#reader = new Connection(this.#path, true);
    if (access === "existing" || (this.#lock && this.#wantsCheck(this.#lock))) {
      this.#checkIntegrity();
      this.#lock?.truncateSync(0);
    }
  }

  read(query: Sql): Row[] {
    return this.#reader!.run(query);
  }

  write(statements: readonly Sql[]): Row[][] {
    const writer = this.#writer ??= this.#openWriter();
    const { database } = writer;
    try {
      database.exec("BEGIN IMMEDIATE");
    } catch (error) {
      // Requests queue up behind this one: until the lock is gone, they fail without waiting.
      database.exec("PRAGMA busy_timeout = 0");
      throw error;
    }
    try {
      database.exec(`PRAGMA busy_timeout = ${PATIENCE_MS}`);
      const results = statements.map((statement) => writer.run(statement));
      database.exec("COMMIT");
      return results;
    } finally {
      if (database.isTransaction) database.exec("ROLLBACK");
    }
  }

  /** Folds the write-ahead log into the file and empties it, unless a reader is in the way. */
  checkpoint(): void {
    const database = this.#writer?.database;
    try {
      database?.exec("PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)");
    } finally {
      database?.exec(`PRAGMA busy_timeout = ${PATIENCE_MS}`);
    }
  }

  /** Remembers damage for the next start, as a length of the lock file: that needs no free space. */
  noteFailure({ errcode = 0 }: { errcode?: number }): void {
    if ((errcode & 0xff) === SQLITE_CORRUPT) this.#lock?.truncateSync(1);
  }

  /** A number that changes when another process commits. */
  othersVersion(): number {
    return Number(this.#writer?.run(raw("PRAGMA data_version"))[0]?.data_version);
  }

  close(): void {
    // The writer goes last, as only it can fold the write-ahead log back into the file.
    this.#reader?.database.close();
    this.#writer?.database.close();
    this.#lock?.close();
    this.#reader = this.#writer = this.#lock = undefined;
  }

  #wantsCheck(lock: Deno.FsFile): boolean {
    return lock.statSync().size > 0 || Deno.statSync(this.#path).size <= ALWAYS_CHECKED_BYTES;
  }

  #checkIntegrity(): void {
    const verdict = this.read(raw("PRAGMA quick_check(1)"))[0]?.quick_check;
    if (verdict !== "ok") {
      throw new Error(`the file is damaged: ${String(verdict).split("\n").at(-1)}`);
    }
  }

  #openWriter(): Connection {
    if (Deno.build.os !== "windows" && Deno.statSync(this.#path).mode! & 0o077) {
      for (const suffix of ["", "-wal", "-shm"]) makePrivate(this.#path + suffix);
    }
    const writer = new Connection(this.#path, false);
    try {
      writer.database.exec(`
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = FULL;
        PRAGMA secure_delete = ON;
        PRAGMA cache_size = -16384;
        PRAGMA wal_autocheckpoint = 4096;
        PRAGMA journal_size_limit = 0`);
    } catch (error) {
      writer.database.close();
      throw error;
    }
    return writer;
  }
}

function makePrivate(path: string): void {
  try {
    Deno.chmodSync(path, 0o600);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}
