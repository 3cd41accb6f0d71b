import { join } from "node:path";
import { refuseAccountName } from "../commands/accounts/new_account.ts";
import { refusePassword } from "../commands/accounts/password_rules.ts";
import type { Config } from "../config/config.ts";
import { loadConfig } from "../config/load_config.ts";
import { describeProblem } from "../config/problem.ts";
import { describeDatabase, isPostgresUrl } from "../config/sections/storage.ts";
import { dropPrivileges } from "../host/privileges.ts";
import { resolveSystemUser } from "../host/system_user.ts";
import { failWith } from "../log/error_text.ts";
import { type ByteString, fromText, type Text, toText } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { bindLists } from "../rules/binding_entries.ts";
import type { Accounts } from "../store/accounts.ts";
import { backUp } from "../store/back_up.ts";
import { copyStore, type Progress } from "../store/copy_store.ts";
import { loadDriver } from "../store/load_driver.ts";
import { readAccountNames } from "../store/source.ts";
import { Store } from "../store/store.ts";
import { serverUser } from "./confine.ts";
import { readPassword } from "./read_password.ts";
import type { Call } from "./subcommands.ts";

export function addAccount(call: Call, name: Text): Promise<void> {
  return withAccounts(call, async (accounts, config) => {
    const nick = fromText(name);
    const refusal = refuseAccountName(nick, config);
    if (refusal) throw new Error(toText(refusal.text));
    const folded = foldCase(nick);
    const made = !await accounts.find(folded) &&
      await accounts.create(folded, nick, await newPassword());
    if (!made) throw new Error(`the account "${name}" already exists`);
    console.log(`Added the account ${name}`);
  });
}

export function setPassword(call: Call, name: Text): Promise<void> {
  return withAccounts(call, async (accounts) => {
    const id = await idOf(accounts, name);
    if (!await accounts.setPassword(id, await newPassword())) throw noSuchAccount(name);
    console.log(`Changed the password of ${name}`);
  });
}

export function removeAccount(call: Call, name: Text): Promise<void> {
  return withAccounts(call, async (accounts, _config, store) => {
    const id = await idOf(accounts, name);
    await bindStoredEntries(store, foldCase(fromText(name)), id);
    await accounts.remove(id);
    console.log(`Removed the account ${name}`);
  });
}

/** Only reads, so that a look with a newer denircd doesn't migrate the store under an older one. */
export async function readStored<Found>(
  call: Call,
  read: (location: Text) => Promise<Found>,
): Promise<Found> {
  const location = locationOf(await usableConfig(call));
  return await read(location).catch(
    failWith(`can't use the database ${describeDatabase(location)}`),
  );
}

export async function listAccounts(call: Call): Promise<void> {
  for (const { name, created } of await readStored(call, readAccountNames)) {
    console.log(`${toText(name)}\t${new Date(created).toISOString()}`);
  }
}

export async function backup(call: Call, file: Text): Promise<void> {
  const location = locationOf(await usableConfig(call));
  await backUp(location, file, showProgress()).catch(
    failWith(`can't back up ${describeDatabase(location)}`),
  );
  console.log(`Wrote ${file}`);
}

export async function copy(from: Text, to: Text): Promise<void> {
  const what = `${describeDatabase(from)} to ${describeDatabase(to)}`;
  await copyStore(from, to, showProgress()).catch(failWith(`can't copy ${what}`));
  console.log(`Copied ${what}; the counts agree`);
}

/**
 * Binds the stored `a:` entries that have only an account's name, before it is deleted. A server that
 * is down could not tell later that they meant this account, and not the next of that name.
 */
async function bindStoredEntries(store: Store, folded: ByteString, id: ByteString): Promise<void> {
  const { accounts: { realm }, channels } = store;
  const account = { realm, knownOwnerOf: (name: ByteString) => name === folded ? id : undefined };
  for (const channel of await channels.list()) {
    const bound = bindLists(channel, account);
    if (bound !== channel) channels.save(bound);
  }
}

/** Opens the configured store beside a daemon that may be running, for some work. */
export async function withAccounts(
  call: Call,
  work: (accounts: Accounts, config: Config, store: Store) => Promise<void>,
): Promise<void> {
  const config = await usableConfig(call);
  const location = locationOf(config);
  const failed = failWith(`can't use the database ${describeDatabase(location)}`);
  const driver = await loadDriver(location).catch(failed);
  // A file that root made would be closed to the daemon.
  const user = serverUser(config, call.program);
  if (user && Deno.uid() === 0) dropPrivileges(resolveSystemUser(user, config.global.serverGID));
  await using store = await Store.open(driver, {
    mode: "command",
    iterations: () => config.accounts.iterations,
    server: foldCase(config.global.name),
    // The failure itself is reported, as the command's last word.
    alerts: { error() {}, notice() {} },
  }).catch(failed);
  await work(store.accounts, config, store);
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

async function newPassword(): Promise<ByteString> {
  const password = await readPassword();
  const refusal = refusePassword(password);
  if (refusal) throw new Error(refusal.text);
  return password;
}

/** The id of the account of a name. It throws if there is none. */
export async function idOf(accounts: Accounts, name: Text): Promise<ByteString> {
  const account = await accounts.find(foldCase(fromText(name)));
  if (!account) throw noSuchAccount(name);
  return account.id;
}

/** The error for a name that no account has. */
export function noSuchAccount(name: Text): Error {
  return new Error(`there is no account "${name}"`);
}

/** A line for each table that is done, and one a second in between. */
function showProgress(): Progress {
  let shown = Date.now();
  return (table, copied, total) => {
    if (copied < total && Date.now() - shown < 1000) return;
    shown = Date.now();
    console.error(`${table}: ${copied} of ${total}`);
  };
}
