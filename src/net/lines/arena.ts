import type { ByteString } from "../../protocol/bytes.ts";

/** Encoded lines: a range of a chunk that is never written again. */
export interface Span {
  readonly chunk: Uint8Array;
  readonly start: number;
  readonly end: number;
}

const CHUNK_BYTES = 64 * 1024;
const SPACE = 0x20;

/**
 * Append-only memory for output. A line for a thousand members is encoded once, and lines that
 * follow each other lie side by side, so that a queue holds them as one range.
 */
export class Arena {
  #chunk = new Uint8Array(0);
  #used = 0;

  /** Encodes lines and ends each with CRLF. Nothing inside a line can end it early. */
  encode(lines: readonly ByteString[]): Span {
    let size = 0;
    for (const line of lines) size += line.length + 2;
    const span = this.reserve(size);
    const chunk = span.chunk;
    let at = span.start;
    for (const line of lines) {
      // For short lines this loop is several times faster than `Buffer.from`.
      for (let index = 0; index < line.length; index++) {
        const byte = line.charCodeAt(index) & 0xff;
        chunk[at++] = byte <= 0x0d && (byte === 0x0d || byte === 0x0a || byte === 0) ? SPACE : byte;
      }
      chunk[at++] = 0x0d;
      chunk[at++] = 0x0a;
    }
    return span;
  }

  reserve(size: number): Span {
    if (size > CHUNK_BYTES / 2) return { chunk: new Uint8Array(size), start: 0, end: size };
    if (this.#used + size > this.#chunk.length) {
      this.#chunk = new Uint8Array(CHUNK_BYTES);
      this.#used = 0;
    }
    const start = this.#used;
    this.#used += size;
    return { chunk: this.#chunk, start, end: this.#used };
  }
}
