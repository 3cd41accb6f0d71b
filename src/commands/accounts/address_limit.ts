import { addressBlock } from "../../protocol/address.ts";

export const MAX_ADDRESSES = 50_000;

/** Lets each address (for IPv6, each /64) do something `burst` times, then once in `intervalMs`. */
export class AddressLimit {
  /**
   * When each address has its full allowance again. The address that was charged last comes last.
   */
  readonly #restored = new Map<string, number>();

  constructor(readonly burst: number, readonly intervalMs: number) {}

  /**
   * Charges one attempt, or says that none is left. It is called before the work, so that
   * simultaneous attempts all count.
   */
  take(address: string, now: number): boolean {
    const block = addressBlock(address);
    const restored = Math.max(now, this.#restored.get(block) ?? 0) + this.intervalMs;
    if (restored - now > this.burst * this.intervalMs) return false;
    this.#restored.delete(block);
    this.#restored.set(block, restored);
    for (const [oldest, time] of this.#restored) {
      if (time > now && this.#restored.size <= MAX_ADDRESSES) break;
      this.#restored.delete(oldest);
    }
    return true;
  }

  /** Undoes one `take`, where the attempt turned out not to count. */
  refund(address: string): void {
    const block = addressBlock(address);
    const restored = this.#restored.get(block);
    if (restored !== undefined) this.#restored.set(block, restored - this.intervalMs);
  }
}

const MINUTE_MS = 60_000;

/** How often an address may fail to log in, and make accounts. Reconnecting doesn't reset these. */
export class AccountLimits {
  readonly failedLogins = new AddressLimit(10, MINUTE_MS);
  readonly newAccounts = new AddressLimit(5, 10 * MINUTE_MS);
}
