import { closeQuietly, type Stream, writeAll } from "../stream.ts";
import { closeAfter } from "./linger.ts";

/** Writes to a stream in order, and keeps what the stream can't take at once. */
export class Outbox {
  readonly #stream: Stream;
  /** Defined while bytes wait for the stream. After a failure it stays, rejected. */
  #sending: Promise<void> | undefined;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  /** Whether the stream has fallen behind, or has failed. */
  get isBlocked(): boolean {
    return this.#sending !== undefined;
  }

  /** The caller must not use `bytes` or their buffer again, because the buffer may be freed. */
  send(bytes: Uint8Array<ArrayBuffer>): void {
    if (bytes.length === 0) return;
    const count = this.#sending ? 0 : this.#stream.writeNow?.(bytes) ?? 0;
    if (count < bytes.length) return this.#writeLater(bytes.subarray(count));
    // Freed at once, the memory serves the next write while it is still in the processor's cache.
    // Left to the garbage collector, it would also cause one full collection after another.
    bytes.buffer.transfer(0);
  }

  /** Settles when the stream has taken all that was sent so far. Undefined if nothing waits. */
  written(): Promise<void> | undefined {
    return this.#sending;
  }

  /** Closes the stream, but first gives what is waiting a short while to leave. */
  close(): void {
    if (this.#sending) closeAfter(this.#sending, this.#stream);
    else closeQuietly(this.#stream);
  }

  #writeLater(bytes: Uint8Array): void {
    const write = (): Promise<void> => writeAll(this.#stream, bytes);
    const sending = this.#sending = this.#sending?.then(write) ?? write();
    const onWritten = (): void => {
      if (this.#sending === sending) this.#sending = undefined;
    };
    // A failure is reported to the next caller of `written`.
    sending.then(onWritten, () => {});
  }
}
