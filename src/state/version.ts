import type { ByteString } from "../protocol/bytes.ts";

/**
 * The place of a change in the one order that all servers share: a time, a counter and the name of
 * the server that made it. The time and the counter have fixed widths, so `<` compares versions.
 */
export type Version = ByteString;

/** The version of what has never been changed. Every other version is above it. */
export const NO_VERSION: Version = "";

const RADIX = 36;
const TIME_DIGITS = 10;
const COUNTER_DIGITS = 3;
const COUNTERS = RADIX ** COUNTER_DIGITS;
const FORM = /^[0-9a-y][0-9a-z]{12}[!-~]{0,300}$/;

/** A peer's clock that is further ahead than this does not pull this server's versions along. */
const MAX_LEAD_MS = 3_600_000;

/** The version with these parts. A counter that is too large carries into the time. */
export function versionAt(time: number, counter = 0, server: ByteString = ""): Version {
  const whole = Math.max(0, Math.floor(time + counter / COUNTERS));
  // Every user has a version. `+` would keep its parts, which take more memory than the whole.
  return [
    whole.toString(RADIX).padStart(TIME_DIGITS, "0"),
    (counter % COUNTERS).toString(RADIX).padStart(COUNTER_DIGITS, "0"),
    server,
  ].join("");
}

/** Whether a text from a link is a version. */
export function isVersion(text: ByteString): boolean {
  return text === NO_VERSION || FORM.test(text);
}

/** A version's time, in milliseconds since 1970. */
export function timeOf(version: Version): number {
  return Number.parseInt(version.slice(0, TIME_DIGITS), RADIX) || 0;
}

function counterOf(version: Version): number {
  return Number.parseInt(version.slice(TIME_DIGITS, TIME_DIGITS + COUNTER_DIGITS), RADIX) || 0;
}

/** The next version after `earlier` that has the server of `own`. */
export function justAfter(earlier: Version, own: Version): Version {
  const server = own.slice(TIME_DIGITS + COUNTER_DIGITS);
  return versionAt(timeOf(earlier), counterOf(earlier) + 1, server);
}

/**
 * The version for a change that is made here: `own`, unless what it overrides is later. So a change
 * from a server whose clock is years ahead can still be undone.
 */
export function overriding(earlier: Version | undefined, own: Version): Version {
  return earlier === undefined || own > earlier ? own : justAfter(earlier, own);
}

/**
 * A hybrid logical clock. Its versions follow the wall clock, but never go back, and lie above those
 * that it has seen: a change that answers another is the later one, whatever the two clocks say.
 */
export class VersionClock {
  readonly #server: ByteString;
  #time = 0;
  #counter = 0;

  constructor(server: ByteString) {
    this.#server = server;
  }

  next(now: number): Version {
    // After the wall clock has been put right, its wrong time must not live on here.
    if (now > this.#time || this.#time > now + MAX_LEAD_MS) [this.#time, this.#counter] = [now, 0];
    return versionAt(this.#time, ++this.#counter, this.#server);
  }

  observe(version: Version, now: number): void {
    const time = timeOf(version);
    if (time < this.#time || time > now + MAX_LEAD_MS) return;
    this.#counter = Math.max(time === this.#time ? this.#counter : 0, counterOf(version));
    this.#time = time;
  }
}
