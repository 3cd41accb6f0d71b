import { Buffer } from "node:buffer";
import { Duplex } from "node:stream";
import { closeQuietly, type Stream, writeAll } from "../stream.ts";
import { smallBuffer } from "./small_buffer.ts";

/** While reads fill their buffer, as during an upload, the next gets one of a TLS record's size. */
const BULK_READ_SIZE = 16 * 1024;

/** How much may be read ahead, and how much may wait to be written. */
const HIGH_WATER_MARK = 2048;

type Done = (error?: Error | null) => void;

/** A stream in the shape that `node:tls`, `node:http` and `ws` expect of a socket. */
export class StreamDuplex extends Duplex {
  readonly #stream: Stream;
  readonly #idleBuffer = smallBuffer();
  #buffer: Uint8Array = this.#idleBuffer;
  /** Whether all that was written has left, and more may follow. Cheaper than the usual getters. */
  isIdle = true;

  constructor(stream: Stream) {
    super({ highWaterMark: HIGH_WATER_MARK });
    this.#stream = stream;
  }

  /** Writes while `isIdle`, past the duplex's queue. What the stream can't take now is copied. */
  writeThrough(bytes: Uint8Array): void {
    const count = this.#stream.writeNow?.(bytes) ?? 0;
    if (count < bytes.length) this.write(Buffer.from(bytes.subarray(count)));
  }

  override _read(): void {
    this.#stream.read(this.#buffer).then(
      (length) => {
        const chunk = length ? Buffer.from(this.#buffer.subarray(0, length)) : null;
        if (length !== this.#buffer.length) this.#buffer = this.#idleBuffer;
        else if (this.#buffer === this.#idleBuffer) this.#buffer = new Uint8Array(BULK_READ_SIZE);
        this.push(chunk);
      },
      (error) => this.destroy(error),
    );
  }

  override _writev(writes: { chunk: Buffer }[], done: Done): void {
    const chunks = writes.map(({ chunk }) => chunk);
    this.isIdle = false;
    writeAll(this.#stream, chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)).then(() => {
      // Any write that waited begins inside `done`.
      this.isIdle = !this.destroyed;
      done();
    }, done);
  }

  override _destroy(error: Error | null, done: Done): void {
    this.isIdle = false;
    closeQuietly(this.#stream);
    done(error);
  }
}
