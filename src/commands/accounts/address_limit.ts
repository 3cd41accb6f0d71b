import { addressBlock } from "../../protocol/address.ts";

export const MAX_ADDRESSES = 50_000;

/** Lets each address (for IPv6, each /64) do something `burst` times, then once in `intervalMs`. */
export class AddressLimit {
  /** When each address's allowance is whole again; the one that was charged last comes last. */
  readonly #restored = new Map<string, number>();

  constructor(readonly burst: number, readonly intervalMs: number) {}

  /** Charged before the work, so that attempts made all at once count too. */
  take(address: string, now = Date.now()): boolean {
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
