// How subcommands reach the configured store, beside a daemon that may be running.

import { join } from "node:path";
import type { Config } from "../config/config.ts";
import { loadConfig } from "../config/load_config.ts";
import { describeProblem } from "../config/problem.ts";
import { describeDatabase, isPostgresUrl } from "../config/sections/storage.ts";
import { dropPrivileges } from "../host/privileges.ts";
import { resolveSystemUser } from "../host/system_user.ts";
import { failWith } from "../log/error_text.ts";
import type { ByteString, Text } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import type { Driver } from "../store/database.ts";
import { loadDriver } from "../store/load_driver.ts";
import "../store/sasl_prep.ts"; // For passwords. It may be out of reach after the change of user.
import { Store } from "../store/store.ts";
import { serverUser } from "./confine.ts";
import type { Call } from "./invocation.ts";

/** Opens the configured store for some work, and closes it afterwards. */
export async function withStore(
  call: Call,
  work: (store: Store, config: Config) => Promise<void>,
): Promise<void> {
  const config = await usableConfig(call);
  const location = locationOf(config);
  const failed = cantUse(location);
  const driver = await loadDriver(location).catch(failed);
  // A file that root made would be closed to the daemon.
  const user = serverUser(config, call.program);
  if (user && Deno.uid() === 0) dropPrivileges(resolveSystemUser(user, config.global.serverGID));
  await using store = await openForCommand(driver, config.global.name, config.accounts.iterations)
    .catch(failed);
  await work(store, config);
}

/**
 * Reads from the configured store without migrating it, which would lock out an older daemon that
 * still runs on it.
 */
export async function readStored<Found>(
  call: Call,
  read: (location: Text) => Promise<Found>,
): Promise<Found> {
  const location = await configuredLocation(call);
  return await read(location).catch(cantUse(location));
}

/** Opens a store beside the daemon of the server `name`. */
export function openForCommand(
  driver: Driver,
  name: ByteString,
  iterations: number,
): Promise<Store> {
  return Store.open(driver, {
    mode: "command",
    iterations: () => iterations,
    server: foldCase(name),
    // No alerts: a failure ends the command, which reports it.
    alerts: { error() {}, notice() {} },
  });
}

/** Where the configured database lies. It throws if the configuration is faulty or names none. */
export async function configuredLocation(call: Call): Promise<Text> {
  return locationOf(await usableConfig(call));
}

function cantUse(location: Text): (cause: Error) => never {
  return failWith(`can't use the database ${describeDatabase(location)}`);
}

async function usableConfig(call: Call): Promise<Config> {
  const { config, problems } = await loadConfig(call.config);
  const error = problems.find(({ severity }) => severity === "error");
  if (error) throw new Error(describeProblem(error));
  if (config.storage.database) return config;
  throw new Error(`${config.path ?? "the configuration"} has no "Database" in [Storage]`);
}

/** Where the daemon's database lies, as seen from outside its root. */
function locationOf({ storage: { database }, options: { chrootDir } }: Config): Text {
  return chrootDir && !isPostgresUrl(database) ? join(chrootDir, database) : database;
}
