import type { ByteString } from "../protocol/bytes.ts";
import { Accounts } from "./accounts.ts";
import { Backlog } from "./backlog.ts";
import { Bans } from "./bans.ts";
import { Channels } from "./channels.ts";
import { Hasher } from "./credentials.ts";
import type { Access, Database, Driver } from "./database.ts";
import { History } from "./history.ts";
import { Markers } from "./markers.ts";
import type { Notice } from "./notice.ts";
import { type OpenDatabase, openDatabase } from "./open_database.ts";
import { type Alerts, Session } from "./session.ts";

const SWEEP_MS = 10 * 60_000;

export interface StoreOptions {
  readonly access: Access;
  /** The folded name of this server, which owns its K-lines and `&` channels. */
  readonly server: ByteString;
  readonly alerts: Alerts;
  /** Of PBKDF2, for new passwords. */
  readonly iterations?: number;
}

/**
 * All that outlives the process, on SQLite or PostgreSQL. A method that returns a promise rejects
 * with a `StoreError` while the database fails; one that returns nothing queues its write.
 */
export class Store {
  readonly accounts: Accounts;
  readonly history: History;
  readonly markers: Markers;
  readonly bans: Bans;
  readonly channels: Channels;
  /** Equal on servers that share the store. Undefined for a file, which no two can share. */
  readonly identity?: ByteString;
  readonly #database: Database;
  readonly #session: Session;
  readonly #backlog: Backlog;
  readonly #closing = new AbortController();
  #sweeping: Promise<void> = Promise.resolve();
  #sweeper?: ReturnType<typeof setInterval>;
  #closed?: Promise<void>;

  /** Takes a driver from `loadDriver`. It imports nothing, so it works after chroot. */
  static async open(driver: Driver, options: StoreOptions): Promise<Store> {
    const store = new Store(await openDatabase(driver, options.access), options);
    if (options.access !== "daemon") return store;
    try {
      await store.#session.listen();
      await store.accounts.learnOwners();
    } catch (error) {
      await store.close();
      throw error;
    }
    store.#sweeper = setInterval(() => store.sweep(), SWEEP_MS);
    return store;
  }

  private constructor({ database, identity, secret }: OpenDatabase, options: StoreOptions) {
    const session = this.#session = new Session(database, options.alerts);
    const backlog = this.#backlog = new Backlog(session, options.alerts);
    this.#database = database;
    this.identity = database.dialect === "postgres" ? identity : undefined;
    this.accounts = new Accounts(session, backlog, new Hasher(secret, options.iterations));
    this.history = new History(session, backlog);
    this.markers = new Markers(session);
    this.bans = new Bans(session, backlog, options.server);
    this.channels = new Channels(session, backlog, options.server);
    this.subscribe((notice) => {
      if (notice.kind === "gap") this.accounts.learnOwners().catch(() => {});
      else this.accounts.note(notice);
    });
  }

  /** How many writes are waiting. */
  get backlog(): number {
    return this.#backlog.size;
  }

  /** False from a failed request until one succeeds. */
  get healthy(): boolean {
    return this.#session.healthy;
  }

  /** Resolves once every queued write is durable. If it rejects, they stay queued. */
  flush(): Promise<void> {
    return this.#backlog.flush();
  }

  /** Hears of what others do to a shared store. */
  subscribe(listener: (notice: Notice) => void): void {
    this.#session.listeners.add(listener);
  }

  /** Tells the other servers of a shared store, if they are connected. At most 2 KiB in all. */
  async announce(words: readonly ByteString[]): Promise<void> {
    if (this.identity) await this.#session.write([], { kind: "announcement", words });
  }

  /** Deletes expired history and bans. A daemon's store does so every ten minutes. */
  sweep(): Promise<void> {
    return this.#sweeping = this.#sweeping
      .then(() => this.history.expire(this.#closing.signal))
      .then(() => this.bans.expire())
      .then(() => this.#database.scrub?.())
      // The next sweep tries again.
      .catch(() => {});
  }

  /** Writes the backlog first. */
  close(): Promise<void> {
    clearInterval(this.#sweeper);
    this.#closing.abort();
    return this.#closed ??= this.#sweeping
      .then(() => this.#backlog.close())
      .then(() => this.#database.close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
