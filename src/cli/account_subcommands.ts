// `denircd account`. A running daemon follows these changes through the store.

import { refuseAccountName } from "../commands/accounts/new_account.ts";
import { refusePassword } from "../commands/accounts/password_rules.ts";
import { type ByteString, fromText, type Text, toText } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { bindLists } from "../rules/binding_entries.ts";
import type { Accounts } from "../store/accounts.ts";
import { readAccountNames } from "../store/source.ts";
import { Store } from "../store/store.ts";
import type { Call } from "./invocation.ts";
import { readStored, withStore } from "./open_store.ts";
import { readPassword } from "./read_password.ts";

export function addAccount(call: Call, name: Text): Promise<void> {
  return withStore(call, async ({ accounts }, config) => {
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
  return withStore(call, async ({ accounts }) => {
    const id = await idOf(accounts, name);
    if (!await accounts.setPassword(id, await newPassword())) throw noSuchAccount(name);
    console.log(`Changed the password of ${name}`);
  });
}

export function removeAccount(call: Call, name: Text): Promise<void> {
  return withStore(call, async (store) => {
    const id = await idOf(store.accounts, name);
    await bindStoredEntries(store, foldCase(fromText(name)), id);
    await store.accounts.remove(id);
    console.log(`Removed the account ${name}`);
  });
}

export async function listAccounts(call: Call): Promise<void> {
  for (const { name, created } of await readStored(call, readAccountNames)) {
    console.log(`${toText(name)}\t${new Date(created).toISOString()}`);
  }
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
