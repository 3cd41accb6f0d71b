import type { ByteString } from "../../protocol/bytes.ts";
import { JobQueue } from "../../protocol/job_queue.ts";
import type { Clock } from "../../state/clock.ts";

/**
 * `places` is how many notifications each lane sends at once. One that takes longer than `slowMs`
 * marks its account as slow. It also frees its place in the quick lane and carries on, unless
 * `overdue` notifications have already done so.
 */
export const LANES = { places: 32, slowMs: 1000, overdue: 96 } as const;

/**
 * Keeps endpoints that hang from delaying those that answer. Accounts whose last notification was
 * slow wait in a lane of their own, until one is answered in time.
 */
export class Lanes {
  // The outbox bounds what waits.
  readonly #quickLane = new JobQueue(LANES.places, Infinity);
  readonly #slowLane = new JobQueue(LANES.places, Infinity);
  readonly #slowAccounts = new Set<ByteString>();
  #overdue = 0;

  constructor(private readonly clock: Clock) {}

  isSlow(account: ByteString): boolean {
    return this.#slowAccounts.has(account);
  }

  /** Sends a notification of an account when its turn has come. */
  run(account: ByteString, send: () => Promise<void>): Promise<void> {
    const isSlow = this.isSlow(account);
    return new Promise((resolve, reject) => {
      // The job ends when the place is given up, which may be before the sending has ended.
      const job = (): Promise<void> =>
        new Promise((leaveLane) => {
          this.#timed(account, send, isSlow ? undefined : leaveLane)
            .then(resolve, reject).finally(leaveLane);
        });
      void (isSlow ? this.#slowLane : this.#quickLane).tryRun(job);
    });
  }

  async #timed(
    account: ByteString,
    send: () => Promise<void>,
    leaveLane: (() => void) | undefined,
  ): Promise<void> {
    let [isLate, hasLeft] = [false, false];
    const timer = this.clock.after(LANES.slowMs, () => {
      isLate = true;
      this.#slowAccounts.add(account);
      if (!leaveLane || this.#overdue >= LANES.overdue) return;
      this.#overdue++;
      hasLeft = true;
      leaveLane();
    });
    try {
      await send();
    } finally {
      timer.cancel();
      if (hasLeft) this.#overdue--;
      if (!isLate) this.#slowAccounts.delete(account);
    }
  }
}
