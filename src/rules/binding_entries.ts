// Binds the `a:` entries of channels to built-in accounts: see protocol/account_entries.ts.

import {
  accountNamedBy,
  type Binding,
  bindingOf,
  boundEntry,
  FUTURE_ACCOUNT,
  shownEntry,
} from "../protocol/account_entries.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { sameName } from "../protocol/fold_case.ts";
import type { ModeChange } from "../protocol/mode_changes.ts";
import { CHANNEL_MODE, type ListMode } from "../protocol/modes.ts";
import { timingOf, untimed } from "../protocol/timed_entries.ts";
import type { Channel, Entry } from "../state/channel.ts";

/** The built-in accounts of one database, as far as entries need them. */
export interface AccountDirectory {
  readonly realm: Binding["realm"];
  knownOwnerOf(folded: ByteString): Binding["id"] | undefined;
}

/** An entry bound to the account that it names. It stays as it is if it is bound, or names none. */
export function bindEntry(entry: ByteString, accounts: AccountDirectory | undefined): ByteString {
  const binding = bindingOf(entry);
  const isOpen = !binding || (binding.id === FUTURE_ACCOUNT && binding.realm === accounts?.realm);
  const name = isOpen ? accountNamedBy(entry) : undefined;
  const id = name && accounts?.knownOwnerOf(name);
  return id ? boundEntry(entry, { realm: accounts!.realm, id }) : entry;
}

/** The accounts that a new entry on this server can mean. */
export interface EntryScope {
  readonly accounts: AccountDirectory | undefined;
  /** Whether PAM or a services package vouches for other names. */
  readonly hasOutsideLogins: boolean;
}

/**
 * Binds an entry that is set on this server. An exception or invitation whose account doesn't exist
 * waits for it, so that it admits no namesake from another database meanwhile.
 */
export function bindNewEntry(
  mode: ModeChange["mode"],
  entry: ByteString,
  { accounts, hasOutsideLogins }: EntryScope,
): ByteString {
  const waits = accounts && !hasOutsideLogins && mode !== CHANNEL_MODE.ban && accountNamedBy(entry);
  const open = waits ? boundEntry(entry, { realm: accounts.realm, id: FUTURE_ACCOUNT }) : entry;
  return bindEntry(open, accounts);
}

/** The channel with `bindEntry` applied to its lists; the same object if that changes nothing. */
export function bindLists<Listed extends Pick<Channel, "lists">>(
  channel: Listed,
  accounts: AccountDirectory | undefined,
): Listed {
  let { lists } = channel;
  for (const [mode, list] of listsOf(channel)) {
    const bound = list.map((entry) => ({ ...entry, text: bindEntry(entry.text, accounts) }));
    if (bound.every(({ text }, index) => text === list[index]!.text)) continue;
    const distinct = bound.filter(({ text }, index) =>
      bound.findIndex((other) => sameName(other.text, text)) === index
    );
    lists = { ...lists, [mode]: distinct };
  }
  return lists === channel.lists ? channel : { ...channel, lists };
}

/** A channel's lists, each with its mode. */
export function listsOf({ lists }: Pick<Channel, "lists">): [ListMode, readonly Entry[]][] {
  return Object.entries(lists) as [ListMode, readonly Entry[]][];
}

/** The texts of a list that clients know as this entry, whatever they are bound to. */
export function entriesShownAs(list: readonly Entry[], entry: ByteString): ByteString[] {
  const shown = shownEntry(entry);
  return list.map(({ text }) => text).filter((text) => sameName(shownEntry(text), shown));
}

/**
 * The changes to a list by which a user adds or removes an entry. A new entry replaces those that
 * look the same, except one for an account of another database, who is someone else. A timed
 * entry replaces each timed one for its mask, so that its time starts anew, and removing a mask
 * removes those too.
 */
export function listChanges(
  list: readonly Entry[],
  { add, mode, param }: ModeChange & { readonly param: ByteString },
  scope: EntryScope,
): ModeChange[] {
  const { accounts } = scope;
  const removal = (text: ByteString): ModeChange => ({ add: false, mode, param: text });
  const alike = entriesShownAs(list, param);
  const timed = list.map(({ text }) => text).filter((text) =>
    timingOf(text) && sameName(untimed(shownEntry(text)), untimed(shownEntry(param)))
  );
  if (!add) return [...new Set([...alike, ...timed])].map(removal);
  // An id that a user has typed is dropped, or `a:alice` could secretly admit someone else.
  const entry = bindNewEntry(mode, shownEntry(param), scope);
  const isForeign = (text: ByteString): boolean =>
    (bindingOf(text)?.realm ?? accounts?.realm) !== accounts?.realm;
  const replaced = (timingOf(param) ? timed : alike.filter((text) => !sameName(text, entry)))
    .filter((text) => !isForeign(text));
  return [...replaced.map(removal), { add, mode, param: entry }];
}
