import type { Config } from "../../config/config.ts";

/** ngIRCd's pace of three commands a second. */
const MS_PER_COMMAND = 1000 / 3;

/** Enough to negotiate capabilities, log in and join without a pause. */
const BURST_COMMANDS = 10;

/** Slows a client by not reading from it, so nothing that it sends is lost. */
export class Throttle {
  /** The end of the penalties earned so far. */
  #penaltyEnd = 0;
  /** When the commands so far would have ended at the steady pace. */
  #paceEnd = 0;
  #wake: (() => void) | undefined;

  penalize(seconds: number, { limits: { maxPenaltyTime } }: Config): void {
    if (maxPenaltyTime === 0) return;
    const capped = maxPenaltyTime < 0 ? seconds : Math.min(seconds, maxPenaltyTime);
    this.#penaltyEnd = Math.max(this.#penaltyEnd, Date.now()) + capped * 1000;
  }

  get isWaiting(): boolean {
    return this.#wake !== undefined;
  }

  /** Counts one command, and gives the wait that must come before it, if any. */
  admit(now: number, relaxed: boolean): Promise<void> | undefined {
    let start = Math.max(now, this.#penaltyEnd);
    if (!relaxed) {
      this.#paceEnd = Math.max(this.#paceEnd, now) + MS_PER_COMMAND;
      start = Math.max(start, this.#paceEnd - BURST_COMMANDS * MS_PER_COMMAND);
    }
    return start - now >= 1 ? this.#sleep(start - now) : undefined;
  }

  /** Ends a wait early, for a connection that has closed. */
  release(): void {
    this.#wake?.();
  }

  #sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.release(), ms);
      this.#wake = () => {
        clearTimeout(timer);
        this.#wake = undefined;
        resolve();
      };
    });
  }
}
