import type { ByteString } from "../../protocol/bytes.ts";
import { type Chunk, currentTurn, takeChunk } from "./chunks.ts";

/** Encoded lines: a range of a chunk. It may be queued only in the turn in which it was made. */
export interface Span {
  readonly chunk: Chunk;
  readonly start: number;
  readonly end: number;
}

const SPACE = 0x20;

/**
 * Lays output end to end. A line for a thousand members is encoded once, and lines that
 * follow each other lie side by side, so that a queue holds them as one range.
 */
export class Arena {
  #chunk: Chunk | undefined;
  #turn = 0;

  /** Encodes lines and ends each with CRLF. Nothing inside a line can end it early. */
  encode(lines: readonly ByteString[]): Span {
    let size = 0;
    for (const line of lines) size += line.length + 2;
    const span = this.#reserve(size);
    const { bytes } = span.chunk;
    let at = span.start;
    for (const line of lines) {
      // For short lines this loop is several times faster than `Buffer.from`.
      for (let index = 0; index < line.length; index++) {
        const byte = line.charCodeAt(index) & 0xff;
        bytes[at++] = byte <= 0x0d && (byte === 0x0d || byte === 0x0a || byte === 0) ? SPACE : byte;
      }
      bytes[at++] = 0x0d;
      bytes[at++] = 0x0a;
    }
    return span;
  }

  #reserve(size: number): Span {
    let chunk = this.#chunk;
    const mine = chunk && (chunk.lent || this.#turn === currentTurn());
    if (!chunk || !mine || chunk.used + size > chunk.bytes.length) {
      chunk = this.#chunk = takeChunk(size);
      this.#turn = currentTurn();
    }
    const start = chunk.used;
    chunk.used += size;
    return { chunk, start, end: chunk.used };
  }
}
