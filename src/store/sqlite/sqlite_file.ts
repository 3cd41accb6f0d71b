import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { reasonOf } from "../../log/error_text.ts";
import type { OpenMode, Row } from "../database.ts";
import { raw, type Sql } from "../sql.ts";
import { PATIENCE_MS, SqliteHandle } from "./sqlite_handle.ts";

/**
 * A file up to this size is checked for damage at each start. A larger one would delay the start.
 */
const ALWAYS_CHECKED_BYTES = 4 * 1024 * 1024;
const SQLITE_CORRUPT = 11;
const BEGIN = raw("BEGIN IMMEDIATE");
const COMMIT = raw("COMMIT");

/**
 * A database file, used synchronously and so only inside the worker. It is opened for writing by
 * the first write, so that a file that is refused stays as it was.
 */
export class SqliteFile {
  #path = "";
  #lock?: Deno.FsFile;
  #reader?: SqliteHandle;
  #writer?: SqliteHandle;
  /** The state of a file that is read without locks, as it was at the start. */
  #unlockedState?: string;

  open(path: string, mode: OpenMode): void {
    if (mode === "reading") return this.#openToRead(path);
    const permissions = 0o600;
    about("its folder", () => Deno.mkdirSync(dirname(path), { recursive: true, mode: 0o700 }));
    Deno.openSync(path, { read: true, write: true, create: true, mode: permissions }).close();
    this.#path = Deno.realPathSync(path);
    if (mode === "daemon") {
      // Not the database itself: closing any descriptor of that would drop SQLite's own locks.
      this.#lock = about(
        "its lock file",
        () => Deno.openSync(`${this.#path}.lock`, { write: true, create: true, mode: permissions }),
      );
      if (!this.#lock.tryLockSync(true)) throw new Error("another daemon is using the file");
    }
    this.#reader = new SqliteHandle(this.#path, true);
    if (this.#lock && this.#wantsCheck(this.#lock)) {
      this.#checkIntegrity();
      this.#lock.truncateSync(0);
    }
  }

  read(query: Sql): Row[] {
    return this.#reader!.run(query);
  }

  write(statements: readonly Sql[]): Row[][] {
    const writer = this.#writer ??= this.#openWriter();
    try {
      writer.run(BEGIN);
    } catch (error) {
      // Requests queue up behind this one: until the lock is gone, they fail without waiting.
      writer.setPatience(0);
      throw error;
    }
    try {
      writer.setPatience(PATIENCE_MS);
      const results = statements.map((statement) => writer.run(statement));
      writer.run(COMMIT);
      return results;
    } finally {
      if (writer.database.isTransaction) writer.database.exec("ROLLBACK");
    }
  }

  /** Folds the write-ahead log into the file and empties it, unless a reader is in the way. */
  checkpoint(): void {
    try {
      this.#writer?.setPatience(0);
      this.#writer?.database.exec("PRAGMA wal_checkpoint(TRUNCATE)");
    } finally {
      this.#writer?.setPatience(PATIENCE_MS);
    }
  }

  /**
   * Notes that the file is damaged, so that the next start checks it. The note is the length of the
   * lock file, which can be set on a full disk.
   */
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
    const before = this.#unlockedState;
    this.#reader =
      this.#writer =
      this.#lock =
      this.#unlockedState =
        undefined;
    if (before && before !== stateOf(this.#path)) {
      throw new Error("the file changed while it was read: try again");
    }
  }

  /**
   * Even to read, SQLite makes a `-wal` and a `-shm` file, and fails where it may not. So a file
   * that nobody has open is read without them, and `close` checks that it stayed the same.
   */
  #openToRead(path: string): void {
    Deno.openSync(path).close();
    this.#path = Deno.realPathSync(path);
    const state = stateOf(this.#path);
    const isInUse = ["-wal", "-journal"].some((suffix) => existsSync(this.#path + suffix));
    if (!isInUse) this.#unlockedState = state;
    const location = isInUse ? this.#path : `${pathToFileURL(this.#path)}?immutable=1`;
    this.#reader = new SqliteHandle(location, true);
    this.#checkIntegrity();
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

  #openWriter(): SqliteHandle {
    if (Deno.build.os !== "windows" && Deno.statSync(this.#path).mode! & 0o077) {
      for (const suffix of ["", "-wal", "-shm"]) makePrivate(this.#path + suffix);
    }
    const writer = new SqliteHandle(this.#path, false);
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

/** Callers name the database, so a failure of another file must say which it is. */
function about<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Error(`${file}: ${reasonOf(error)}`, { cause: error });
  }
}

function stateOf(path: string): string {
  const { size, mtimeNs } = statSync(path, { bigint: true });
  return `${size} ${mtimeNs}`;
}

function makePrivate(path: string): void {
  try {
    Deno.chmodSync(path, 0o600);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}
