/** Memory for output, filled from its start. */
export interface Chunk {
  readonly bytes: Uint8Array;
  used: number;
  /** Whether a write that may still be under way reads from it, so that it must never change. */
  lent: boolean;
}

export const CHUNK_BYTES = 64 * 1024;
const MAX_SPARE_CHUNKS = 32;

// Fresh memory costs a page fault for every 4 KiB, and piles up until the next full collection.
const spare: Chunk[] = [];
const taken: Chunk[] = [];
let turn = 0;
let lastView: { chunk: Chunk; start: number; end: number; bytes: Uint8Array } | undefined;

export function currentTurn(): number {
  return turn;
}

/** A chunk that is the taker's until the end of this turn, or for good once it is lent. */
export function takeChunk(size: number): Chunk {
  if (size > CHUNK_BYTES) return { bytes: new Uint8Array(size), used: 0, lent: false };
  const chunk = spare.pop() ?? { bytes: new Uint8Array(CHUNK_BYTES), used: 0, lent: false };
  taken.push(chunk);
  return chunk;
}

/** A range of a chunk. A channel's members ask for the same one, and get the same object. */
export function viewOf(chunk: Chunk, start: number, end: number): Uint8Array {
  const isSame = lastView?.chunk === chunk && lastView.start === start && lastView.end === end;
  if (!isSame) lastView = { chunk, start, end, bytes: chunk.bytes.subarray(start, end) };
  return lastView!.bytes;
}

/** Once every queue has been flushed, nothing refers to a chunk that is not lent. */
export function endTurn(): void {
  turn++;
  lastView = undefined;
  for (let chunk; (chunk = taken.pop());) {
    if (chunk.lent || spare.length >= MAX_SPARE_CHUNKS) continue;
    chunk.used = 0;
    spare.push(chunk);
  }
}
