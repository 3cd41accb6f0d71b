// Binds the `a:` entries of channels to built-in accounts: see protocol/account_entries.ts.

import {
  accountNamedBy,
  type Binding,
  bindingOf,
  boundEntry,
  shownEntry,
} from "../protocol/account_entries.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { sameName } from "../protocol/fold_case.ts";
import type { ModeChange } from "../protocol/mode_changes.ts";
import type { ListMode } from "../protocol/modes.ts";
import { timingOf, untimed } from "../protocol/timed_entries.ts";
import type { Channel, Entry } from "../state/channel.ts";

/** The built-in accounts of one database, as far as entries need them. */
export interface AccountDirectory {
  readonly realm: Binding["realm"];
  knownOwnerOf(folded: ByteString): Binding["id"] | undefined;
}

/** An entry bound to the account that it names. It stays as it is if it is bound, or names none. */
export function bindEntry(entry: ByteString, accounts: AccountDirectory | undefined): ByteString {
  const name = bindingOf(entry) ? undefined : accountNamedBy(entry);
  const id = name && accounts?.knownOwnerOf(name);
  return id ? boundEntry(entry, { realm: accounts!.realm, id }) : entry;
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
  accounts: AccountDirectory | undefined,
): ModeChange[] {
  const removal = (text: ByteString): ModeChange => ({ add: false, mode, param: text });
  const alike = entriesShownAs(list, param);
  const timed = list.map(({ text }) => text).filter((text) =>
    timingOf(text) && sameName(untimed(shownEntry(text)), untimed(shownEntry(param)))
  );
  if (!add) return [...new Set([...alike, ...timed])].map(removal);
  // An id that a user has typed is dropped, or `a:alice` could secretly admit someone else.
  const entry = bindEntry(shownEntry(param), accounts);
  const isForeign = (text: ByteString): boolean =>
    (bindingOf(text)?.realm ?? accounts?.realm) !== accounts?.realm;
  const replaced = (timingOf(param) ? timed : alike.filter((text) => !sameName(text, entry)))
    .filter((text) => !isForeign(text));
  return [...replaced.map(removal), { add, mode, param: entry }];
}
