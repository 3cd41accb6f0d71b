import { type Chunk, CHUNK_BYTES } from "./chunks.ts";

// Lists of the ranges of output that queues hold during one turn. They lie in shared arrays, and not
// in objects: under load a turn is long, and objects would outlive the nursery only to die at once.

/** A list is known by its last range. This one has none. */
export const NO_RANGES = -1;

/** For each range: its start, its end, and the range before it. */
const FIELDS = 3;
const USUAL_RANGES = 16_384;

let chunks: (Chunk | undefined)[] = [];
let fields = new Int32Array(0);
let count = 0;
/** The buffer of `joinRanges`. All queues share it, so that it stays in the processor's cache. */
const joined = new Uint8Array(CHUNK_BYTES);

/** Gives the list with one more range at its end. */
export function addRange(list: number, chunk: Chunk, start: number, end: number): number {
  const at = count * FIELDS;
  if (at === fields.length) {
    const larger = new Int32Array(Math.max(at * 2, 64 * FIELDS));
    larger.set(fields);
    fields = larger;
  }
  chunks[count] = chunk;
  fields[at] = start;
  fields[at + 1] = end;
  fields[at + 2] = list;
  return count++;
}

/** The bytes of a list's ranges, `size` in all, in one piece. It is valid until the next call. */
export function joinRanges(list: number, size: number): Uint8Array {
  const target = size <= joined.length ? joined.subarray(0, size) : new Uint8Array(size);
  let end = size;
  for (let range = list; range !== NO_RANGES; range = fields[range * FIELDS + 2]!) {
    const bytes = chunks[range]!.bytes.subarray(fields[range * FIELDS], fields[range * FIELDS + 1]);
    target.set(bytes, end -= bytes.length);
  }
  return target;
}

/** Ends all lists, once every queue has been flushed. */
export function forgetRanges(): void {
  const wasMostlyUnused = chunks.length > Math.max(USUAL_RANGES, 4 * count);
  if (wasMostlyUnused) [chunks, fields] = [[], new Int32Array(0)];
  else if (count > 0) chunks.fill(undefined, 0, count);
  count = 0;
}
