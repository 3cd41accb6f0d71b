// `denircd channel`. A running daemon follows these changes through the store.

import { fromText, type Text, toText } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { isRegistrable } from "../protocol/names.ts";
import { historyPolicy } from "../state/channel.ts";
import { readChannelFounders } from "../store/source.ts";
import { idOf, noSuchAccount } from "./account_subcommands.ts";
import type { Call } from "./invocation.ts";
import { readStored, withStore } from "./open_store.ts";

/** Prints each registered channel with its founder and the time of its registration. */
export async function listChannels(call: Call): Promise<void> {
  for (const { name, founder, registered } of await readStored(call, readChannelFounders)) {
    console.log(`${toText(name)}\t${toText(founder)}\t${new Date(registered).toISOString()}`);
  }
}

/** Gives a channel to an account, and registers it if need be. */
export function transferChannel(call: Call, channel: Text, account: Text): Promise<void> {
  return withStore(call, async (store) => {
    const name = fromText(channel);
    const key = foldCase(name);
    // Only a stored channel is sure to be the one that was meant, and not a typing mistake.
    const saved = isRegistrable(name) &&
      (await store.registrations.find(key) ?? (await store.channels.findAll([key])).get(key));
    if (!saved) throw notRegistered(channel);
    const founder = await idOf(store.accounts, account);
    const history = "history" in saved
      ? saved.history
      : historyPolicy({ settings: saved.settings ?? [] });
    if (!await store.registrations.assign({ key, name: saved.name, founder, history })) {
      throw noSuchAccount(account);
    }
    console.log(`Gave ${channel} to ${account}`);
  });
}

/** Ends a channel's registration. */
export function dropChannel(call: Call, channel: Text): Promise<void> {
  return withStore(call, async ({ registrations }) => {
    const registration = await registrations.find(foldCase(fromText(channel)));
    if (!registration) throw notRegistered(channel);
    if (!await registrations.drop(registration)) {
      throw new Error(`the channel "${channel}" has just changed: try again`);
    }
    console.log(`Unregistered ${channel}`);
  });
}

function notRegistered(channel: Text): Error {
  return new Error(`the channel "${channel}" is not registered`);
}
