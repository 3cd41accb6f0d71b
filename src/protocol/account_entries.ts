// An `a:` entry that names a built-in account is bound to it: its text has the account's id after the
// name, as in `a:alice/0badcafe.Kq3…`. Being part of the text, the id passes any link, an ngIRCd
// included, and is stored with the list. Clients see and write only `a:alice`.

import type { ByteString } from "./bytes.ts";
import { argumentOf } from "./extended_bans.ts";
import { foldCase, type Folded } from "./fold_case.ts";
import { hasWildcard } from "./masks.ts";
import type { ModeChange } from "./mode_changes.ts";
import { isListMode } from "./modes.ts";
import { untimed } from "./timed_entries.ts";

/** The account to which an entry is bound. */
export interface Binding {
  /** Stands for the database that has the account. */
  readonly realm: ByteString;
  readonly id: ByteString;
}

/**
 * In place of an id: the entry is for whoever registers its name in that database, and until then
 * for nobody.
 */
export const FUTURE_ACCOUNT = "future";

const BOUND_ENTRY = /^((?:t:\w+:)?(?:m:)?a:[^/]+)\/([0-9a-f]{8})\.([\w-]+)$/;

/** The account to which an entry of `b`, `e` or `I` is bound, if any. */
export function bindingOf(entry: ByteString): Binding | undefined {
  const [, , realm, id] = BOUND_ENTRY.exec(entry) ?? [];
  return realm && id ? { realm, id } : undefined;
}

/** The text of an entry that is bound to this account. */
export function boundEntry(entry: ByteString, { realm, id }: Binding): ByteString {
  return `${shownEntry(entry)}/${realm}.${id}`;
}

/** An entry as clients know it, without its binding. */
export function shownEntry(entry: ByteString): ByteString {
  return BOUND_ENTRY.exec(entry)?.[1] ?? entry;
}

/** A mode change as clients know it. */
export function shownChange(change: ModeChange): ModeChange {
  const { mode, param } = change;
  return param && isListMode(mode) ? { ...change, param: shownEntry(param) } : change;
}

/** The folded name in `a:name` or `m:a:name`. Undefined for any other entry, and for a wildcard. */
export function accountNamedBy(entry: ByteString): Folded | undefined {
  const shown = untimed(shownEntry(entry));
  const name = argumentOf("account", argumentOf("mute", shown) ?? shown);
  return name && !hasWildcard(name) ? foldCase(name) : undefined;
}
