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

/** This many steps of work, such as users looked at or recipients written to, count as a command. */
export const STEPS_PER_COMMAND = 5000;

/** A connection joins this many channels without being slowed. */
export const FREE_CHANNELS = 50;

/** What clients ask about each channel that they join: its modes, its members and its bans. */
export const FREE_QUESTIONS_PER_CHANNEL = 3;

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
  /** Whether the present line is part of `#paceEnd`. */
  #isCounted = false;
  /** The steps that have not added up to a command yet. */
  #steps = 0;
  #deferredLines = 0;
  #freeJoins = 0;
  #freeQuestions = 0;
  /**
   * What the free joins would have cost. It wears off while the client is idle, and the rest passes
   * to the next connection, so that nobody floods by joining and reconnecting.
   */
  #joinDebtMs = 0;
  #wake: (() => void) | undefined;
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  maxPenaltyTime({ limits }: Config): number {
    return this.classCap ?? limits.maxPenaltyTime;
  }

  /** Delays the client's next command by some seconds, up to the longest allowed delay. */
  penalize(seconds: number, config: Config): void {
    const now = this.#clock.now();
    const end = Math.max(this.#penaltyEnd, now) + seconds * 1000;
    this.#penaltyEnd = Math.min(end, now + longestDelayMs(this.maxPenaltyTime(config)));
  }

  /** Counts further commands for a line that does the work of several. */
  countFurther(commands: number, config: Config): void {
    const now = this.#clock.now();
    const limit = now + BURST_MS + longestDelayMs(this.maxPenaltyTime(config));
    const before = this.#paceEnd;
    this.#count(commands, now);
    this.#paceEnd = Math.max(before, Math.min(this.#paceEnd, limit));
  }

  /** Charges the work that a command has caused. It slows the commands after it. */
  charge(steps: number, config: Config): void {
    this.#steps += steps;
    if (this.#steps < STEPS_PER_COMMAND) return;
    this.countFurther(Math.floor(this.#steps / STEPS_PER_COMMAND), config);
    this.#steps %= STEPS_PER_COMMAND;
  }

  /** Takes the present line off the count, and says whether it was on it. */
  refundLine(): boolean {
    if (!this.#isCounted) return false;
    this.#isCounted = false;
    this.#paceEnd -= MS_PER_COMMAND;
    return true;
  }

  /** Takes the present line off the count until `countDeferredLines` is called. */
  deferLine(): void {
    if (this.refundLine()) this.#deferredLines++;
  }

  countDeferredLines(): void {
    if (this.#deferredLines > 0) this.#count(this.#deferredLines, this.#clock.now());
    this.#deferredLines = 0;
  }

  /**
   * Whether the JOIN that has put the user into `channels` channels is free. A connection has one
   * free JOIN for each channel that it is in at one time, so leaving and joining again is not.
   */
  takeFreeJoin(channels: number, config: Config): boolean {
    if (this.#freeJoins >= Math.min(channels, FREE_CHANNELS)) return false;
    this.#freeJoins++;
    this.#count(0, this.#clock.now());
    if (this.maxPenaltyTime(config) !== 0) this.#joinDebtMs += MS_PER_COMMAND;
    return true;
  }

  /** Whether a routine question is free for a user who is in `channels` channels. */
  takeFreeQuestion(channels: number): boolean {
    const allowed = Math.min(channels, FREE_CHANNELS) * FREE_QUESTIONS_PER_CHANNEL;
    if (this.#freeQuestions >= allowed) return false;
    this.#freeQuestions++;
    return true;
  }

  /** Whether any penalty or command is still unserved, and would pass to the next connection. */
  owes(now: number): boolean {
    return this.#penaltyEnd > now || this.#endOfAllCommands > now;
  }

  /** Whether the commands so far have used up the burst. */
  isAhead(now: number): boolean {
    return this.#paceEnd - BURST_MS > now;
  }

  /** Takes on what another connection still owes, where that is more than this one's own. */
  takeOver(other: Throttle): void {
    this.#penaltyEnd = Math.max(this.#penaltyEnd, other.#penaltyEnd);
    this.#paceEnd = Math.max(this.#paceEnd, other.#endOfAllCommands);
    this.inheritedUntil = Math.max(other.#penaltyEnd, other.#endOfAllCommands);
  }

  /** Whether the client is being held back right now. */
  get isWaiting(): boolean {
    return this.#wake !== undefined;
  }

  /** Counts one command, and gives the wait that must come before it, if any. */
  admit(now: number, relaxed: boolean): Promise<void> | undefined {
    let start = Math.max(now, this.#penaltyEnd);
    this.#isCounted = !relaxed;
    if (!relaxed) {
      this.#count(1, now);
      start = Math.max(start, this.#paceEnd - BURST_MS);
    }
    return start - now >= 1 ? this.#sleep(start - now) : undefined;
  }

  /** Ends a wait early, for a connection that has closed. */
  release(): void {
    this.#wake?.();
  }

  /** What `#paceEnd` would be without deferred lines and free JOINs. */
  get #endOfAllCommands(): number {
    return this.#paceEnd + this.#joinDebtMs + this.#deferredLines * MS_PER_COMMAND;
  }

  #count(commands: number, now: number): void {
    const idleMs = Math.max(0, now - this.#paceEnd);
    this.#joinDebtMs = Math.max(0, this.#joinDebtMs - idleMs);
    this.#paceEnd += idleMs + commands * MS_PER_COMMAND;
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
