import type { Sql, Value } from "./sql.ts";

export type Row = Readonly<Record<string, Value>>;

export type Read = <T = Row>(query: Sql) => Promise<T[]>;

/** What the queries need of SQLite and PostgreSQL. Every failure is a `StoreError`. */
export interface Database {
  readonly dialect: "sqlite" | "postgres";
  readonly read: Read;
  /**
   * One transaction, durable once it resolves to the rows of each statement. Writers take turns,
   * whichever process they are in. A `notice` reaches the listeners if the transaction commits.
   */
  write(statements: readonly Sql[], notice?: string): Promise<Row[][]>;
  /** Overwrites what has been deleted, where the database doesn't see to that itself. */
  scrub?(): Promise<void>;
  /** Reads from one unchanging view. No other use may overlap it. */
  snapshot<T>(work: (read: Read) => Promise<T>): Promise<T>;
  /**
   * Subscribes to other processes' notices. `onGap` is called when some may have been missed.
   * SQLite has no notices, so there it follows every write by another process.
   */
  listen(onNotice: (notice: string) => void, onGap: () => void): Promise<void>;
  close(): Promise<void>;
}

/**
 * Who opens a database. A `daemon` locks an SQLite file against other daemons. A `command` works
 * beside one. `reading` is a command that neither creates nor changes the database.
 */
export type OpenMode = "daemon" | "command" | "reading";

/** A database whose code is in memory, so that it can be opened after chroot and setuid. */
export interface Driver {
  /** After a failure nothing is left to release. */
  open(mode: OpenMode): Promise<Database>;
  /** Releases a driver that will not be opened. */
  discard(): void;
}
