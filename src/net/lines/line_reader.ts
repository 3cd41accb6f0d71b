import { Buffer } from "node:buffer";
import { type ByteString, toOctets } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { Stream } from "../stream.ts";
import { smallBuffer } from "../streams/small_buffer.ts";
import { FULL_READS_IN_A_ROW, letOthersRun } from "../streams/take_turns.ts";

/** Longer than any valid line, so what is cut to this length is still refused as too long. */
const KEPT_BYTES = LIMITS.tags + LIMITS.line + 3;

/** A peer that sends this much with no line end doesn't speak IRC. */
export const MAX_UNENDED_BYTES = 64 * 1024;

/** The buffer of a client that has filled its small one twice in a row. */
const BUSY_BUFFER_BYTES = 2048;

/** How TLS begins: a record of the type "handshake", and the major version. No IRC line does. */
const TLS_HANDSHAKE = "\x16\x03";

/** The complete lines of one read. */
export interface Lines {
  /** The next one, without its line end. Empty lines are skipped. */
  shift(): ByteString | undefined;
}

/**
 * Cuts a stream into lines at CR or LF, as ngIRCd does. Each step of the iteration is one read.
 * Lines are cut only as they are taken, because a link may turn to zlib after any of them.
 */
export class LineReader implements AsyncIterableIterator<Lines>, Lines {
  #stream: Stream;
  #buffer = smallBuffer();
  #text: ByteString = "";
  #position = 0;
  #dropped = 0;
  #fullReads = 0;
  bytesRead = 0;
  linesRead = 0;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Lines>> {
    if (this.#fullReads < FULL_READS_IN_A_ROW) {
      return this.#stream.read(this.#buffer).then(this.#take);
    }
    this.#fullReads = 0;
    return letOthersRun().then(() => this.next());
  }

  shift(): ByteString | undefined {
    const text = this.#text;
    while (this.#position < text.length) {
      const start = this.#position;
      const end = lineEnd(text, start);
      if (end < 0) break;
      this.#position = text.startsWith("\r\n", end) ? end + 2 : end + 1;
      this.#dropped = 0;
      if (end === start) continue;
      this.linesRead++;
      return text.slice(start, end);
    }
    this.#keepUnendedLine();
    return undefined;
  }

  /** Goes on with another stream, made from this one and the bytes that were read ahead. */
  switchStream(wrap: (readAhead: Uint8Array) => Stream, bufferSize: number): void {
    this.#stream = wrap(toOctets(this.#text.slice(this.#position)));
    this.resize(bufferSize);
    this.#text = "";
    this.#position = 0;
  }

  /** Not while a read is pending. */
  resize(bufferSize: number): void {
    this.#buffer = Buffer.allocUnsafeSlow(bufferSize);
  }

  #take = (count: number | null): IteratorResult<Lines> => {
    if (!count) return { done: true, value: undefined };
    if (this.#dropped + KEPT_BYTES > MAX_UNENDED_BYTES) throw new UnendedLineError();
    this.bytesRead += count;
    this.#fullReads = count === this.#buffer.length ? this.#fullReads + 1 : 0;
    this.#text += this.#buffer.toString("latin1", 0, count);
    const isStart = this.bytesRead - count < TLS_HANDSHAKE.length;
    if (isStart && this.#text.startsWith(TLS_HANDSHAKE)) throw new UnexpectedTlsError();
    if (this.#fullReads > 1 && count < BUSY_BUFFER_BYTES) this.resize(BUSY_BUFFER_BYTES);
    return { done: false, value: this };
  };

  #keepUnendedLine(): void {
    const start = this.#position;
    this.#dropped += Math.max(0, this.#text.length - start - KEPT_BYTES);
    this.#text = this.#text.slice(start, start + KEPT_BYTES);
    this.#position = 0;
  }
}

export class UnendedLineError extends Error {
  override readonly message = "Request too long";
}

/** The peer began TLS where plain text is spoken. Each side would wait for the other. */
export class UnexpectedTlsError extends Error {
  override readonly message = "This port does not speak TLS";
}

function lineEnd(text: ByteString, start: number): number {
  for (let index = start; index < text.length; index++) {
    const byte = text.charCodeAt(index);
    if (byte === 0x0d || byte === 0x0a) return index;
  }
  return -1;
}
