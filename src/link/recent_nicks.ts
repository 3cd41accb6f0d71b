import type { ByteString } from "../protocol/bytes.ts";
import { foldCase, type Folded } from "../protocol/fold_case.ts";
import { findUser, type Network } from "../state/network.ts";
import type { User, UserId } from "../state/user.ts";

/** Longer than a line takes to cross a network that is still whole. */
export const MEMORY_MS = 30_000;

/** Finds the user whom a KICK, KILL or MODE meant when it crossed their NICK (RFC 2813, 5.6). */
export class RecentNicks {
  /** Oldest first. */
  readonly #givenUp = new Map<Folded, { user: UserId; time: number }>();

  remember({ id, nick }: User, time: number): void {
    const key = foldCase(nick);
    this.#givenUp.delete(key);
    this.#givenUp.set(key, { user: id, time });
  }

  /** The user who has a nick, or else the one who has just given it up. */
  chase(network: Network, nick: ByteString): User | undefined {
    const holder = findUser(network, nick);
    if (holder) return holder;
    const former = this.#givenUp.get(foldCase(nick));
    return former && network.users.get(former.user);
  }

  /** Whether a user has changed nick so lately that the NICK may still be on its way. */
  hasChanged(id: UserId): boolean {
    return this.#givenUp.values().some(({ user }) => user === id);
  }

  forgetOld(now: number): void {
    for (const [key, { time }] of this.#givenUp) {
      if (now - time < MEMORY_MS) return;
      this.#givenUp.delete(key);
    }
  }
}
