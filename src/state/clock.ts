/** A timer that has been set. */
export interface Timer {
  cancel(): void;
}

/**
 * The time as the daemon sees it. Timeouts, penalties and expiry all ask a clock, so that a test
 * can move it. Deadlines of single sockets and database requests stay on real time.
 */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
  /** Runs `action` once, `ms` from now. */
  after(ms: number, action: () => void): Timer;
  every(ms: number, action: () => void): Timer;
}

export const SYSTEM_CLOCK: Clock = {
  now: Date.now,
  after(ms, action) {
    const timer = setTimeout(action, ms);
    return { cancel: () => clearTimeout(timer) };
  },
  every(ms, action) {
    const timer = setInterval(action, ms);
    return { cancel: () => clearInterval(timer) };
  },
};
