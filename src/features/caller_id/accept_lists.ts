import { refreshSettings, storeSettings } from "../../commands/accounts/recheck_logins.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { User, UserId } from "../../state/user.ts";
import { ACCEPTED_PREFIX } from "../../store/account_details.ts";
import type { Account } from "../../store/accounts.ts";

/** The entries of one accept list. */
export const MAX_ACCEPTED = 100;

/** A full list still accepts this many of those to whom its owner has written last. */
export const MAX_PAST_LIMIT = 20;

/** An account's id, or the id of a guest, which no later holder of the nick gets. */
type PartyKey = ByteString | UserId;

/** Someone on an accept list. */
export interface Accepted {
  readonly key: PartyKey;
  /** The account's name, or the guest's nick. */
  readonly name: ByteString;
}

/** The entry that stands for a user. */
export function entryFor({ id, nick, account, accountId }: User): Accepted {
  return accountId === undefined ? { key: id, name: nick } : { key: accountId, name: account! };
}

/** The keys under which a user may be known: they may have logged in since they were a guest. */
export function keysOf({ id, accountId }: User): PartyKey[] {
  return accountId === undefined ? [id] : [accountId, id];
}

/**
 * The accept lists of local users. The accounts that a built-in account accepts are among its
 * settings, which each login has at hand. All other entries are kept in memory.
 */
export class AcceptLists {
  /** By owner. It also has the entries that the store has yet to take. */
  readonly #unstored = new Map<PartyKey, Map<PartyKey, ByteString>>();
  /** For a list in `#unstored`, the keys that it holds past the limit, the earliest first. */
  readonly #pastLimit = new WeakMap<object, Set<PartyKey>>();

  constructor(private readonly host: FeatureHost) {
    host.accounts?.onRemoved((id) => {
      this.#unstored.delete(id);
      for (const list of this.#unstored.values()) list.delete(id);
      for (const { login } of host.sessions.byUser.values()) {
        if (login?.id === undefined || !login.settings.has(ACCEPTED_PREFIX + id)) continue;
        void refreshSettings(host, login.id);
      }
    });
  }

  has(owner: User, keys: readonly PartyKey[]): boolean {
    return this.#holds(keysOf(owner), this.host.sessions.accountOf(owner.id)?.settings, keys);
  }

  /** Like `has`, for an account that has no user. */
  accountHas({ id, settings }: Account, keys: readonly PartyKey[]): boolean {
    return this.#holds([id], settings, keys);
  }

  entries(owner: User): Accepted[] {
    const { users } = this.host.live.network();
    const names = new Map<PartyKey, ByteString>();
    for (const [setting, name] of this.host.sessions.accountOf(owner.id)?.settings ?? []) {
      if (setting.startsWith(ACCEPTED_PREFIX)) {
        names.set(setting.slice(ACCEPTED_PREFIX.length), name);
      }
    }
    for (const ownerKey of keysOf(owner)) {
      this.#dropDeparted(ownerKey);
      for (const [key, name] of this.#unstored.get(ownerKey) ?? []) {
        names.set(key, typeof key === "string" ? name : users.get(key)!.nick);
      }
    }
    return [...names].map(([key, name]) => ({ key, name }));
  }

  isFull(owner: User): boolean {
    return this.entries(owner).length >= MAX_ACCEPTED;
  }

  /** The entry holds at once. If the store fails, this rejects, and the entry stays in memory. */
  async add(owner: User, { key, name }: Accepted): Promise<void> {
    const list = this.#unstoredOf(owner).set(key, name);
    this.#pastLimit.get(list)?.delete(key);
    const login = this.host.sessions.accountOf(owner.id);
    if (!login || typeof key !== "string") return;
    await storeSettings(this.host, login.id, [[ACCEPTED_PREFIX + key, name]]);
    if (login.settings.has(ACCEPTED_PREFIX + key)) list.delete(key);
  }

  /**
   * Lets someone answer an owner whose list is full. Such an entry is not stored, and the earliest
   * is dropped when there are too many.
   */
  addPastLimit(owner: User, { key, name }: Accepted): void {
    const list = this.#unstoredOf(owner).set(key, name);
    const keys = this.#pastLimit.get(list) ?? new Set<PartyKey>();
    this.#pastLimit.set(list, keys.add(key));
    if (keys.size <= MAX_PAST_LIMIT) return;
    const [earliest] = keys;
    keys.delete(earliest!);
    list.delete(earliest!);
  }

  /** Rejects if the store fails, and then nothing has changed. */
  async remove(owner: User, key: PartyKey): Promise<void> {
    const login = this.host.sessions.accountOf(owner.id);
    if (login && typeof key === "string") {
      await storeSettings(this.host, login.id, [[ACCEPTED_PREFIX + key, undefined]]);
    }
    for (const ownerKey of keysOf(owner)) this.#unstored.get(ownerKey)?.delete(key);
  }

  /** Ends the list of a guest who has quit. An account loses only the guests who have gone. */
  forget({ id, accountId }: User): void {
    this.#unstored.delete(id);
    if (accountId !== undefined) this.#dropDeparted(accountId);
  }

  #unstoredOf(owner: User): Map<PartyKey, ByteString> {
    const { key } = entryFor(owner);
    if (!this.#unstored.has(key)) this.#unstored.set(key, new Map());
    return this.#unstored.get(key)!;
  }

  /** Whether one of `keys` is the owner's own, or is on a list of theirs, in memory or stored. */
  #holds(
    ownerKeys: readonly PartyKey[],
    settings: Account["settings"] | undefined,
    keys: readonly PartyKey[],
  ): boolean {
    return keys.some((key) =>
      ownerKeys.some((own) => own === key || this.#unstored.get(own)?.has(key)) ||
      (typeof key === "string" && settings?.has(ACCEPTED_PREFIX + key))
    );
  }

  #dropDeparted(ownerKey: PartyKey): void {
    const list = this.#unstored.get(ownerKey);
    if (!list) return;
    const { users } = this.host.live.network();
    for (const key of list.keys()) if (typeof key !== "string" && !users.has(key)) list.delete(key);
    if (list.size === 0) this.#unstored.delete(ownerKey);
  }
}
