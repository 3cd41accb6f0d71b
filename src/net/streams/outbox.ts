import { closeQuietly, type Stream, writeAll } from "../stream.ts";

/** How long bytes that were accepted may still take to leave, once their stream is closed. */
export const LINGER_MS = 2000;

/**
 * Small writes are held until this many are ready, or until the running code ends. Encrypting for
 * many sockets and then sending to them all takes an eighth less time than doing both by turns,
 * because each kind of work finds its code in the processor's caches.
 */
const BATCH_SIZE = 64;
const SMALL_BYTES = 2048;

/** Bytes in a buffer that nobody else uses. */
type Owned = Uint8Array<ArrayBuffer>;

const holding: Outbox[] = [];

/** Writes to a stream in order, and keeps what the stream can't take at once. */
export class Outbox {
  readonly #stream: Stream;
  #held: Owned | undefined;
  /** Defined while bytes wait for the stream. After a failure it stays, rejected. */
  #sending: Promise<void> | undefined;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  /** Whether the stream has fallen behind, or has failed. */
  get isBlocked(): boolean {
    return this.#sending !== undefined;
  }

  /** Takes `bytes` for good. They go out before the next turn of the event loop, if there is room. */
  send(bytes: Owned): void {
    if (bytes.length === 0) return;
    this.#release();
    if (bytes.length > SMALL_BYTES) return this.#write(bytes);
    this.#held = bytes;
    const count = holding.push(this);
    if (count === 1) queueMicrotask(Outbox.#releaseAll);
    else if (count === BATCH_SIZE) Outbox.#releaseAll();
  }

  /** Settles when all that was sent so far is written. Undefined if it is already. */
  written(): Promise<void> | undefined {
    this.#release();
    return this.#sending;
  }

  /** Closes the stream once all is written, or after `LINGER_MS`. */
  close(): void {
    const close = (): void => closeQuietly(this.#stream);
    const sending = this.written();
    if (!sending) return close();
    const deadline = setTimeout(close, LINGER_MS);
    sending.catch(() => {}).then(() => clearTimeout(deadline)).then(close);
  }

  static #releaseAll(): void {
    for (const outbox of holding) outbox.#release();
    holding.length = 0;
  }

  #release(): void {
    const held = this.#held;
    this.#held = undefined;
    if (held) this.#write(held);
  }

  #write(bytes: Owned): void {
    const count = this.#sending ? 0 : this.#stream.writeNow?.(bytes) ?? 0;
    if (count < bytes.length) this.#writeLater(bytes.subarray(count));
    // Left to the garbage collector, large buffers would cause one full collection after another.
    else if (count > SMALL_BYTES) bytes.buffer.transfer(0);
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
