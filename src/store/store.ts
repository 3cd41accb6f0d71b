import { createHmac } from "node:crypto";
import type { ByteString } from "../protocol/bytes.ts";
import { type Clock, SYSTEM_CLOCK, type Timer } from "../state/clock.ts";
import { Accounts } from "./accounts.ts";
import { AlwaysOnUsers } from "./always_on.ts";
import { Backlog } from "./backlog.ts";
import { Bans } from "./bans.ts";
import { Channels } from "./channels.ts";
import { Hasher } from "./credentials.ts";
import type { Database, Driver, OpenMode } from "./database.ts";
import { Devices } from "./devices.ts";
import { History } from "./history.ts";
import { Memberships } from "./memberships.ts";
import { NetworkRules } from "./network_rules.ts";
import type { Notice } from "./notice.ts";
import { OfflineQuota } from "./offline_quota.ts";
import { type OpenDatabase, openDatabase } from "./open_database.ts";
import { PushSubscriptions } from "./push_subscriptions.ts";
import { ReadMarkers } from "./read_markers.ts";
import { Registrations } from "./registrations.ts";
import { Removals } from "./removals.ts";
import { sql } from "./sql.ts";
import { type Alerts, WatchedDatabase } from "./watched_database.ts";

const SWEEP_MS = 10 * 60_000;

interface StoreOptions {
  readonly mode: OpenMode;
  /** The folded name of this server, which owns its K-lines and `&` channels. */
  readonly server: ByteString;
  readonly alerts: Alerts;
  /** For expiry. */
  readonly clock?: Clock;
  /** Of PBKDF2, for new and renewed keys. */
  readonly iterations: () => number;
}

/**
 * All that outlives the process, on SQLite or PostgreSQL. A method that returns a promise rejects
 * with a `StoreError` while the database fails; one that returns nothing queues its write.
 */
export class Store {
  readonly accounts: Accounts;
  readonly history: History;
  readonly markers: ReadMarkers;
  readonly bans: Bans;
  readonly channels: Channels;
  readonly registrations: Registrations;
  readonly memberships: Memberships;
  readonly removals: Removals;
  readonly networkRules: NetworkRules;
  readonly alwaysOn: AlwaysOnUsers;
  readonly devices: Devices;
  readonly offlineQuota: OfflineQuota;
  readonly push: PushSubscriptions;
  /** Equal on servers that share the store. Undefined for a file, which no two can share. */
  readonly identity?: ByteString;
  /** Salts cloaks where `CloakHostSalt` is unset, so that stored bans on them keep matching. */
  readonly cloakSalt: ByteString;
  readonly #database: Database;
  readonly #watched: WatchedDatabase;
  readonly #backlog: Backlog;
  readonly #clock: Clock;
  readonly #closing = new AbortController();
  #sweeping: Promise<void> = Promise.resolve();
  #sweeper?: Timer;
  #closed?: Promise<void>;

  /**
   * Opens the store with a driver from `loadDriver`. It imports nothing, so it works after a
   * chroot.
   */
  static async open(driver: Driver, options: StoreOptions): Promise<Store> {
    const store = new Store(await openDatabase(driver, options.mode), options);
    if (options.mode !== "daemon") return store;
    try {
      await store.#watched.listen();
      await store.accounts.loadOwners();
    } catch (error) {
      await store.close();
      throw error;
    }
    store.#sweeper = store.#clock.every(SWEEP_MS, () => store.sweep());
    return store;
  }

  private constructor({ database, identity, secret }: OpenDatabase, options: StoreOptions) {
    const watched = this.#watched = new WatchedDatabase(database, options.alerts);
    const backlog = this.#backlog = new Backlog(watched, options.alerts);
    const clock = this.#clock = options.clock ?? SYSTEM_CLOCK;
    this.#database = database;
    this.identity = database.dialect === "postgres" ? identity : undefined;
    // From the secret, which a copy of the store keeps. The space keeps these apart from what the
    // hasher derives for account names.
    const derive = (use: string) => createHmac("sha256", secret).update(use).digest("hex");
    this.cloakSalt = derive("cloak salt").slice(0, 32);
    const hasher = new Hasher(secret, options.iterations);
    const realm = derive("account realm").slice(0, 8);
    this.accounts = new Accounts(watched, backlog, clock, hasher, realm);
    this.history = new History(watched, backlog, clock);
    this.markers = new ReadMarkers(watched);
    this.bans = new Bans(watched, backlog, clock, options.server);
    this.channels = new Channels(watched, backlog, options.server, this.identity !== undefined);
    this.networkRules = new NetworkRules(watched, backlog, options.server);
    this.registrations = new Registrations(watched, clock);
    this.memberships = new Memberships(watched, backlog, options.server);
    this.removals = new Removals(watched, backlog, options.server);
    this.alwaysOn = new AlwaysOnUsers(watched, backlog, options.server);
    this.devices = new Devices(watched, backlog, options.server);
    this.offlineQuota = new OfflineQuota(watched, backlog);
    this.push = new PushSubscriptions(watched, derive("push key"));
    this.subscribe((notice) => {
      if (notice.kind === "gap") this.accounts.loadOwners().catch(() => {});
      else this.accounts.applyNotice(notice);
    });
  }

  /** How many writes are waiting. */
  get backlog(): number {
    return this.#backlog.size;
  }

  /** False from a failed request until one succeeds. */
  get healthy(): boolean {
    return this.#watched.healthy;
  }

  /** Resolves once every queued write is durable. If it rejects, they stay queued. */
  flush(): Promise<void> {
    return this.#backlog.flush();
  }

  /** Like `flush`, but also rejects if nothing is queued and the database takes no writes. */
  async confirmWritable(): Promise<void> {
    if (this.backlog > 0) await this.flush();
    else await this.#watched.write([sql`UPDATE store SET identity = identity`]);
  }

  /** Hears of what others do to a shared store. */
  subscribe(listener: (notice: Notice) => void): void {
    this.#watched.listeners.add(listener);
  }

  /** Tells the other servers of a shared store, if they are connected. At most 2 KiB in all. */
  async announce(words: readonly ByteString[]): Promise<void> {
    if (this.identity) await this.#watched.write([], { kind: "announcement", words });
  }

  /** Deletes what has expired. A daemon's store does so every ten minutes. */
  sweep(): Promise<void> {
    return this.#sweeping = this.#sweeping
      .then(() => this.history.expire(this.#closing.signal))
      .then(() => this.bans.expire())
      .then(() => this.accounts.expire())
      .then(() => this.#database.scrub?.())
      // The next sweep tries again.
      .catch(() => {});
  }

  /** Writes the backlog first. */
  close(): Promise<void> {
    this.#sweeper?.cancel();
    this.#closing.abort();
    return this.#closed ??= this.#sweeping
      .then(() => this.#backlog.close())
      .then(() => this.#database.close());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
