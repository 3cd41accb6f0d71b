import type { Config } from "../config/config.ts";
import type { Clock } from "../state/clock.ts";

/** ngIRCd's pace of three commands a second. */
export const COMMANDS_PER_SECOND = 3;
const MS_PER_COMMAND = 1000 / COMMANDS_PER_SECOND;

/** Enough to negotiate capabilities, log in and join without a pause. */
export const BURST_COMMANDS = 10;
const BURST_MS = BURST_COMMANDS * MS_PER_COMMAND;

/** The longest delay that a client can earn, however many refusals or targets its lines have. */
export const MAX_DELAY_SECONDS = 10;

/** Slows a client by not reading from it, so nothing that it sends is lost. */
export class Throttle {
  /** The MaxPenaltyTime of its client's [Class]. */
  classCap: number | undefined;
  /** The end of the penalties that it took over from earlier connections. */
  inheritedUntil = 0;
  /** The end of the penalties earned so far. */
  #penaltyEnd = 0;
  /** When the commands so far would have ended at the steady pace. */
  #paceEnd = 0;
  #wake: (() => void) | undefined;
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  maxPenaltyTime({ limits }: Config): number {
    return this.classCap ?? limits.maxPenaltyTime;
  }

  penalize(seconds: number, config: Config): void {
    const now = this.#clock.now();
    const end = Math.max(this.#penaltyEnd, now) + seconds * 1000;
    this.#penaltyEnd = Math.min(end, now + longestDelayMs(this.maxPenaltyTime(config)));
  }

  /** For a line that does the work of several commands. */
  countFurther(commands: number, config: Config): void {
    const now = this.#clock.now();
    const end = Math.max(this.#paceEnd, now) + commands * MS_PER_COMMAND;
    this.#paceEnd = Math.min(end, now + BURST_MS + longestDelayMs(this.maxPenaltyTime(config)));
  }

  owes(now: number): boolean {
    return this.#penaltyEnd > now || this.#paceEnd > now;
  }

  takeOver(other: Throttle): void {
    this.#penaltyEnd = Math.max(this.#penaltyEnd, other.#penaltyEnd);
    this.#paceEnd = Math.max(this.#paceEnd, other.#paceEnd);
    this.inheritedUntil = Math.max(other.#penaltyEnd, other.#paceEnd);
  }

  get isWaiting(): boolean {
    return this.#wake !== undefined;
  }

  /** Counts one command, and gives the wait that must come before it, if any. */
  admit(now: number, relaxed: boolean): Promise<void> | undefined {
    let start = Math.max(now, this.#penaltyEnd);
    if (!relaxed) {
      this.#paceEnd = Math.max(this.#paceEnd, now) + MS_PER_COMMAND;
      start = Math.max(start, this.#paceEnd - BURST_MS);
    }
    return start - now >= 1 ? this.#sleep(start - now) : undefined;
  }

  /** Ends a wait early, for a connection that has closed. */
  release(): void {
    this.#wake?.();
  }

  #sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = this.#clock.after(ms, () => this.release());
      this.#wake = () => {
        timer.cancel();
        this.#wake = undefined;
        resolve();
      };
    });
  }
}

function longestDelayMs(maxPenaltyTime: number): number {
  return Math.min(maxPenaltyTime < 0 ? Infinity : maxPenaltyTime, MAX_DELAY_SECONDS) * 1000;
}
