import { addressBlock } from "../protocol/address.ts";
import type { Clock } from "../state/clock.ts";
import type { Session } from "./session.ts";
import { Throttle } from "./throttle.ts";

/**
 * The penalties that closed connections had not served yet, by address. The next connection from
 * that address takes them over, so that reconnecting escapes none.
 */
export class LeftoverPenalties {
  readonly #byBlock = new Map<string, Throttle>();
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Remembers what a closing session still owes. */
  keep({ address, throttle }: Session): void {
    if (!throttle.owes(this.#clock.now())) return;
    const block = addressBlock(address);
    const leftover = this.#byBlock.get(block) ?? new Throttle(this.#clock);
    leftover.takeOver(throttle);
    this.#byBlock.set(block, leftover);
  }

  /** Hands a new session what its address owes. */
  charge({ address, throttle }: Session): void {
    const leftover = this.#byBlock.get(addressBlock(address));
    if (leftover) throttle.takeOver(leftover);
  }

  forgetServed(now: number): void {
    for (const [block, leftover] of this.#byBlock) {
      if (!leftover.owes(now)) this.#byBlock.delete(block);
    }
  }
}
