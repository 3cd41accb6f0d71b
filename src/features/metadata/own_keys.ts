import { storeSettings } from "../../commands/accounts/recheck_logins.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import {
  NO_PROFILE_KEYS,
  PROFILE_LIMITS,
  type ProfileEntry,
  type ProfileKeys,
  withProfileKey,
} from "../../protocol/profile_keys.ts";
import type { AccountLogin } from "../../sessions/login.ts";
import type { Change } from "../../state/change.ts";
import type { Event } from "../../state/event.ts";
import { isLocal } from "../../state/network.ts";
import type { User, UserId } from "../../state/user.ts";
import { StoreError } from "../../store/store_error.ts";
import { keysAmong, SETTING_PREFIX } from "./targets.ts";

/** Writes keys to an account's settings. It rejects with a `StoreError` if the store fails. */
function storeKeys(
  host: FeatureHost,
  account: ByteString,
  entries: readonly ProfileEntry[],
): Promise<void> {
  return storeSettings(host, account, entries.map(([key, value]) => [SETTING_PREFIX + key, value]));
}

/**
 * Changes a local user's keys, and says whether it could. An account's are stored first, so a
 * failing store changes nothing.
 */
export async function changeKeys(
  host: FeatureHost,
  id: UserId,
  entries: readonly ProfileEntry[],
  commit: (event: Event) => void,
): Promise<boolean> {
  const account = host.sessions.accountOf(id)?.id;
  try {
    if (account !== undefined && entries.length > 0) await storeKeys(host, account, entries);
  } catch (error) {
    if (error instanceof StoreError) return false;
    throw error;
  }
  const current = host.live.network().users.get(id);
  if (!current || host.sessions.accountOf(id)?.id !== account) return false;
  const profileKeys = withEntries(current.profileKeys, entries);
  commit({ kind: "profile", by: id, user: id, fields: { profileKeys } });
  return true;
}

/** The keys with these changes, leaving out new ones for which there is no room. */
export function withEntries(keys: ProfileKeys, entries: Iterable<ProfileEntry>): ProfileKeys {
  for (const [key, value] of entries) {
    if (keys.has(key) || keys.size < PROFILE_LIMITS.keys) keys = withProfileKey(keys, key, value);
  }
  return keys;
}

/** Gives a local user the keys of the account that they log in to, and takes them at a logout. */
export function followLogin(host: FeatureHost, change: Change): void {
  if (change.kind !== "introduced" && change.kind !== "profile") return;
  const former = change.kind === "profile" ? change.before.accountId : undefined;
  if (!isLocal(change.user) || change.user.accountId === former) return;
  const user = host.live.network().users.get(change.user.id);
  if (!user) return;
  const own = former === undefined ? user.profileKeys : NO_PROFILE_KEYS;
  const login = host.sessions.accountOf(user.id);
  replaceKeys(host, user, login ? adopt(host, login, own) : own);
}

/** An account's keys. It takes over those that the user had as a guest, unless it has its own. */
function adopt(host: FeatureHost, login: AccountLogin, ofGuest: ProfileKeys): ProfileKeys {
  const stored = keysAmong(login.settings);
  if (stored.size > 0) return withEntries(NO_PROFILE_KEYS, stored);
  if (ofGuest.size > 0) {
    storeKeys(host, login.id, [...ofGuest])
      .catch((error) => host.log.warn(`A new profile could not be stored: ${error.message}`));
  }
  return ofGuest;
}

function replaceKeys({ live }: FeatureHost, { id }: User, profileKeys: ProfileKeys): void {
  live.commit({ kind: "profile", by: id, user: id, fields: { profileKeys } });
}
