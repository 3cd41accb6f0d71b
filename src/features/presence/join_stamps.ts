import type { Folded } from "../../protocol/fold_case.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import type { Change } from "../../state/change.ts";
import { isLocal } from "../../state/network.ts";
import type { UserId } from "../../state/user.ts";

/**
 * When each local user with an account joined each of their channels. A device has missed only what
 * was said from then on.
 */
export class JoinStamps {
  readonly #byUser = new Map<UserId, Map<Folded, Stamp>>();

  /** Undefined where the user has been a member for longer than any device has been away. */
  of(user: UserId, channel: Folded): Stamp | undefined {
    return this.#byUser.get(user)?.get(channel);
  }

  set(user: UserId, channel: Folded, stamp: Stamp): void {
    this.#byUser.set(user, (this.#byUser.get(user) ?? new Map()).set(channel, stamp));
  }

  follow(change: Change): void {
    switch (change.kind) {
      case "joined":
        if (!isLocal(change.user) || change.user.accountId === undefined) return;
        return this.set(change.user.id, change.channel.key, change.stamp);
      case "parted":
      case "kicked":
        return void this.#byUser.get(change.user.id)?.delete(change.channel.key);
      case "quit":
        return void this.#byUser.delete(change.user.id);
      case "profile": {
        // The account was not in the channels that the user had joined as a guest.
        const { before, user, stamp } = change;
        if (!isLocal(user) || user.accountId === before.accountId) return;
        for (const key of user.channels) this.set(user.id, key, stamp);
      }
    }
  }
}
