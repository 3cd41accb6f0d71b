import { followAccountNotices } from "../commands/accounts/recheck_logins.ts";
import type { Ircd } from "../commands/ircd.ts";
import type { Config } from "../config/config.ts";
import { describeDatabase } from "../config/sections/storage.ts";
import { foldCase } from "../protocol/fold_case.ts";
import type { Driver } from "../store/database.ts";
import { loadDriver } from "../store/load_driver.ts";
import { openDatabase } from "../store/open_database.ts";
import { Store } from "../store/store.ts";
import { cantUseDatabase } from "../store/store_error.ts";

/** A chrooted daemon restarts within its process, which by then can load nothing. */
const driversForChroot = new Map<string, Driver>();

/** Opens the store in two steps: its code before privileges are dropped, its data afterwards. */
export class Storage {
  store: Store | undefined;
  #driver: Driver | undefined;

  private constructor(driver: Driver, private readonly iterations: number | undefined) {
    this.#driver = driver;
  }

  /** Loads the code, while its files can be reached. Touches no database. */
  static async load(config: Config, iterations?: number): Promise<Storage> {
    const { storage: { database }, options: { chrootDir } } = config;
    const reusable = chrootDir !== "";
    const driver = driversForChroot.get(database) ??
      await loadDriver(database, { reusable }).catch(cantUseDatabase(config));
    if (reusable) driversForChroot.set(database, driver);
    return new Storage(driver, iterations);
  }

  /** Opens the database as the daemon's own user. */
  async open(ircd: Ircd): Promise<void> {
    const { clock, config, log } = ircd;
    const driver = this.#driver!;
    this.#driver = undefined;
    const server = foldCase(config.global.name);
    const options = {
      mode: "daemon",
      server,
      alerts: log,
      clock,
      iterations: () => this.iterations ?? ircd.config.accounts.iterations,
    } as const;
    this.store = await Store.open(driver, options).catch(cantUseDatabase(config));
    this.store.subscribe((notice) => followAccountNotices(ircd, notice));
    log.info(`Using the database ${describeDatabase(config.storage.database)}`);
  }

  async close(): Promise<void> {
    this.#driver?.discard();
    await this.store?.close();
  }
}

/** Opens and closes the database of a new configuration, and rejects where a start would fail. */
export async function tryDatabase(next: Config, current: Config): Promise<void> {
  const [path, pathInUse] = await Promise.all(
    [next, current].map(({ storage }) => Deno.realPath(storage.database).catch(() => undefined)),
  );
  // Under another name, our own file would seem to be locked by another daemon.
  if (path !== undefined && path === pathInUse) return;
  const { database } = await loadDriver(next.storage.database)
    .then((driver) => openDatabase(driver, "daemon"))
    .catch(cantUseDatabase(next));
  await database.close();
}
