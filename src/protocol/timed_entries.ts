// An entry of `b`, `e` or `I` may start with a duration, as in `t:30m:*!*@example.net`. It ends that
// long after the time at which it was set, which links carry and the store keeps with the entry.

import type { ByteString } from "./bytes.ts";
import { parseDuration } from "./duration.ts";

/** The duration at the start of a timed entry. */
interface Timing {
  /** All that stands before the mask, as `t:30m:`. */
  readonly prefix: ByteString;
  readonly seconds: number;
}

/** The timing of an entry. Undefined where it has none, or no duration that can be read. */
export function timingOf(entry: ByteString): Timing | undefined {
  if (entry[1] !== ":") return undefined;
  const [, duration] = /^[tT]:(\w+):/.exec(entry) ?? [];
  const seconds = duration && parseDuration(duration);
  return seconds ? { prefix: `t:${duration}:`, seconds } : undefined;
}

/** An entry without its timing. */
export function untimed(entry: ByteString): ByteString {
  return entry.slice(timingOf(entry)?.prefix.length);
}

/** When an entry that was set at `time` ends. Infinity for one that has no timing. */
export function expiryOf(entry: ByteString, time: number): number {
  return time + (timingOf(entry)?.seconds ?? Infinity) * 1000;
}
