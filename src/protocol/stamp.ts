import { type ByteString, compareBytes } from "./bytes.ts";

/** When something happened and its message id, given once, where it starts. */
export interface Stamp {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly id: ByteString;
}

/** The stamp of one of several things that a single event causes, the same on every server. */
export function derivedStamp({ time, id }: Stamp, part: ByteString): Stamp {
  return { time, id: `${id}-${part}` };
}

/** Sorts stamps as history does: by time, and then by the bytes of the id. */
export function compareStamps(one: Stamp, other: Stamp): number {
  return one.time - other.time || compareBytes(one.id, other.id);
}

/** The stamp before all others of one millisecond. */
export function stampAt(time: number): Stamp {
  return { time, id: "" };
}

/** The later of two stamps. */
export function laterStamp(one: Stamp, other: Stamp | undefined): Stamp {
  return other && compareStamps(other, one) > 0 ? other : one;
}

/** The form of the `time` tag. */
export function formatTime(time: number): ByteString {
  return new Date(time).toISOString();
}

export function toSeconds(time: number): number {
  return Math.floor(time / 1000);
}
