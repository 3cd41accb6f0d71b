import { recheckLogins } from "../commands/accounts/recheck_logins.ts";
import type { Ircd } from "../commands/ircd.ts";
import type { Config } from "../config/config.ts";
import { describeDatabase } from "../config/sections/storage.ts";
import type { ChatHistory } from "../features/history/history_feature.ts";
import { nameStoreToPeers } from "../features/stored_state/compare_stores.ts";
import { restoreState } from "../features/stored_state/stored_state.ts";
import { foldCase } from "../protocol/fold_case.ts";
import type { Driver } from "../store/database.ts";
import { loadDriver } from "../store/load_driver.ts";
import { Store } from "../store/store.ts";

/** A chrooted daemon restarts within its process, which by then can load nothing. */
const driversForChroot = new Map<string, Driver>();

/** Takes the store through the daemon's start, reloads and stop. */
export class Storage {
  store: Store | undefined;
  /** Made when history is first turned on, and kept. */
  history: ChatHistory | undefined;
  #History: typeof ChatHistory | undefined;
  #driver: Driver | undefined;

  private constructor(driver: Driver, private readonly iterations: number | undefined) {
    this.#driver = driver;
  }

  /** Loads the code, while its files can be reached. Touches no database. */
  static async load(config: Config, iterations?: number): Promise<Storage> {
    const { storage: { database }, options: { chrootDir } } = config;
    const reusable = chrootDir !== "";
    const driver = driversForChroot.get(database) ??
      await loadDriver(database, { reusable }).catch(explain(config));
    if (reusable) driversForChroot.set(database, driver);
    return new Storage(driver, iterations);
  }

  /** Loads the code that a configuration needs, or that a reload inside a chroot may need. */
  async prepare({ history, options }: Config): Promise<void> {
    if (!history.enabled && !options.chrootDir) return;
    this.#History ??= (await import("../features/history/history_feature.ts")).ChatHistory;
  }

  /** Opens the database as the daemon's own user, and brings back bans and channels. */
  async open(ircd: Ircd): Promise<void> {
    const { config, log } = ircd;
    const driver = this.#driver!;
    this.#driver = undefined;
    const server = foldCase(config.global.name);
    const options = { access: "daemon", server, alerts: log, iterations: this.iterations } as const;
    const store = this.store = await Store.open(driver, options).catch(explain(config));
    await restoreState(ircd, store).catch(explain(config));
    nameStoreToPeers(ircd.live, store);
    store.subscribe((notice) => {
      if (notice.kind === "gap") void recheckLogins(ircd);
      if (notice.kind === "password_changed" || notice.kind === "account_removed") {
        void recheckLogins(ircd, notice.account);
      }
    });
    this.configure(ircd);
    log.info(`Using the database ${describeDatabase(config.storage.database)}`);
  }

  configure(ircd: Ircd): void {
    if (!this.store) return;
    const { history, channels } = ircd.config;
    this.store.channels.saveConfigured(channels);
    if (history.enabled) this.history ??= new this.#History!(ircd, this.store);
    // With history off here, it may still be on for another server of the store.
    this.store.history.retentionDays = history.enabled && history.retentionDays || undefined;
    void this.store.sweep();
  }

  async close(): Promise<void> {
    this.#driver?.discard();
    this.history?.close();
    await this.store?.close();
  }
}

function explain({ storage }: Config): (cause: Error) => never {
  return (cause) => {
    throw new Error(
      `Can't use the database ${describeDatabase(storage.database)}: ${cause.message}`,
    );
  };
}
