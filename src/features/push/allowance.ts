import { addressBlock } from "../../protocol/address.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import type { Clock } from "../../state/clock.ts";
import type { User } from "../../state/user.ts";

/** How many messages are pushed to an account in a minute: in all, from one sender, from guests. */
export const PER_MINUTE = { all: 60, oneSender: 15, guests: 30 } as const;

/** Whose share a message uses. */
export type Sender = Pick<User, "account" | "address" | "host">;

/**
 * Counts the messages that are pushed to each account. A sender has only a share, and so have all
 * guests together, so that a spammer can't keep everyone else's messages from being pushed.
 */
export class Allowance {
  readonly #used = new Map<string, number>();
  #minuteBegan = 0;

  constructor(private readonly clock: Clock) {}

  /** Says whether a message may be pushed, and if so counts it. */
  take(recipient: ByteString, { account, address, host }: Sender): boolean {
    const now = this.clock.now();
    if (Math.abs(now - this.#minuteBegan) >= 60_000) {
      this.#used.clear();
      this.#minuteBegan = now;
    }
    // A nick is too easily changed, so a guest counts by where they connect from.
    const sender = account ?? `@${address === undefined ? host : addressBlock(address)}`;
    const shares = new Map<string, number>([
      [recipient, PER_MINUTE.all],
      [`${recipient} from ${sender}`, PER_MINUTE.oneSender],
    ]);
    if (account === undefined) shares.set(`${recipient} guests`, PER_MINUTE.guests);
    const used = (key: string): number => this.#used.get(key) ?? 0;
    if (shares.entries().some(([key, most]) => used(key) >= most)) return false;
    for (const key of shares.keys()) this.#used.set(key, used(key) + 1);
    return true;
  }
}
