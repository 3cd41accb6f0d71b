import type { Send, SendAll } from "./send.ts";

/** The most sockets in one batch. */
export const BATCH_SIZE = 128;
/** The most bytes in one batch. */
export const BATCH_BYTES = 256 * 1024;

/** A socket with bytes in the batch. */
export interface Batched {
  /** Called once the batch has gone out, with a copy of the bytes that the kernel did not take. */
  onSent(unsent: Uint8Array | undefined): void;
}

/**
 * Collects the writes to many sockets, and sends them together: when the batch is full, and at the
 * latest in a microtask. With io_uring that takes one system call. Even without io_uring, a channel's
 * lines are first all encrypted and then all sent, which suits the processor's caches.
 */
export class SendBatch {
  readonly #sendAll: SendAll;
  readonly #bytes = new Uint8Array(BATCH_BYTES);
  readonly #address = Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(this.#bytes)));
  readonly #sends: Send[] = Array.from(
    { length: BATCH_SIZE },
    () => ({ descriptor: -1, address: this.#address, length: 0, taken: 0 }),
  );
  readonly #sockets: (Batched | undefined)[] = [];
  #count = 0;
  #used = 0;
  /** The bytes that were copied last. A channel's members all bring the same object. */
  #latest: Uint8Array | undefined;
  #isScheduled = false;

  constructor(sendAll: SendAll) {
    this.#sendAll = sendAll;
  }

  /**
   * Copies `bytes`, which are `BATCH_BYTES` at most. A socket must not be added again before its
   * `onSent`: if the kernel took only part of the first send, the second would overtake the rest.
   */
  add(socket: Batched, descriptor: number, bytes: Uint8Array): void {
    const { length } = bytes;
    const hasRoom = bytes === this.#latest || this.#used + length <= BATCH_BYTES;
    if (!hasRoom || this.#count === BATCH_SIZE) this.send();
    if (bytes !== this.#latest) {
      this.#bytes.set(bytes, this.#used);
      this.#used += length;
      this.#latest = bytes;
    }
    const send = this.#sends[this.#count]!;
    send.descriptor = descriptor;
    send.address = this.#address + this.#used - length;
    send.length = length;
    this.#sockets[this.#count++] = socket;
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    // Cheaper than `queueMicrotask`, which the runtime wraps.
    Promise.resolve().then(this.#sendScheduled);
  }

  /** Sends what has been added, now. */
  send(): void {
    const count = this.#count;
    if (count === 0) return;
    this.#count = this.#used = 0;
    this.#latest = undefined;
    this.#sendAll(this.#sends, count);
    for (let index = 0; index < count; index++) {
      const { address, length, taken } = this.#sends[index]!;
      const start = address - this.#address;
      const unsent = taken < length ? this.#bytes.slice(start + taken, start + length) : undefined;
      this.#sockets[index]!.onSent(unsent);
      this.#sockets[index] = undefined;
    }
  }

  readonly #sendScheduled = (): void => {
    this.#isScheduled = false;
    this.send();
  };
}
