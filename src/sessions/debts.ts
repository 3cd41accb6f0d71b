import { addressBlock } from "../protocol/address.ts";
import type { Session } from "./session.ts";
import { Throttle } from "./throttle.ts";

/** The delays that closed connections had still to serve, so that reconnecting escapes none. */
export class Debts {
  readonly #byBlock = new Map<string, Throttle>();

  keep({ address, throttle }: Session): void {
    if (!throttle.owes(Date.now())) return;
    const block = addressBlock(address);
    const debt = this.#byBlock.get(block) ?? new Throttle();
    debt.takeOver(throttle);
    this.#byBlock.set(block, debt);
  }

  charge({ address, throttle }: Session): void {
    const debt = this.#byBlock.get(addressBlock(address));
    if (debt) throttle.takeOver(debt);
  }

  forgetServed(now: number): void {
    for (const [block, debt] of this.#byBlock) if (!debt.owes(now)) this.#byBlock.delete(block);
  }
}
