import type { ByteString } from "../../protocol/bytes.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import { addToSet, removeFromSet } from "../../protocol/maps.ts";
import type { Change } from "../../state/change.ts";
import { isLocal, type Network } from "../../state/network.ts";
import type { User, UserId } from "../../state/user.ts";
import { UsersByAccount } from "../../state/users_by_account.ts";

/**
 * The accounts that have subscriptions, and the channels in which their local users are. It spares
 * all other messages any work. An account stays here after its last subscription has ended, which
 * costs a read of the store for each notification and sends nothing.
 */
export class Subscribers {
  readonly #accounts = new Set<ByteString>();
  /** The local users of all accounts, since any account may subscribe on another server. */
  readonly #users: UsersByAccount;
  readonly #inChannel = new Map<Folded, Set<UserId>>();

  constructor(private readonly network: () => Network) {
    this.#users = new UsersByAccount(network());
  }

  has(account: ByteString | undefined): account is ByteString {
    return account !== undefined && this.#accounts.has(account);
  }

  areIn(channel: Folded): boolean {
    return this.#inChannel.has(channel);
  }

  add(account: ByteString): void {
    if (this.#accounts.has(account)) return;
    this.#accounts.add(account);
    for (const id of this.#users.of(account)) {
      for (const key of this.network().users.get(id)?.channels ?? []) {
        addToSet(this.#inChannel, key, id);
      }
    }
  }

  follow(change: Change): void {
    this.#users.follow(change);
    switch (change.kind) {
      case "introduced":
        return this.#enterAll(change.user);
      case "quit":
        return this.#leaveAll(change.user);
      case "profile":
        if (change.before.accountId === change.user.accountId) return;
        this.#leaveAll(change.before);
        return this.#enterAll(change.user);
      case "joined":
        if (!isLocal(change.user) || !this.has(change.user.accountId)) return;
        return void addToSet(this.#inChannel, change.channel.key, change.user.id);
      case "parted":
      case "kicked":
        return removeFromSet(this.#inChannel, change.channel.key, change.user.id);
    }
  }

  #enterAll(user: User): void {
    if (!isLocal(user) || !this.has(user.accountId)) return;
    for (const key of user.channels) addToSet(this.#inChannel, key, user.id);
  }

  #leaveAll(user: User): void {
    if (!isLocal(user) || !this.has(user.accountId)) return;
    for (const key of user.channels) removeFromSet(this.#inChannel, key, user.id);
  }
}
