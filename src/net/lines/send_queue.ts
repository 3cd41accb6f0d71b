import type { ByteString } from "../../protocol/bytes.ts";
import type { Stream } from "../stream.ts";
import { Arena, type Span } from "./arena.ts";
import { type Flushable, flushSoon } from "./flusher.ts";

export const DEFAULT_SEND_QUEUE_BYTES = 1024 * 1024;
export const QUEUE_FULL = "Write buffer space exhausted";

/** For what only one connection gets. Kept apart, it doesn't come between shared lines. */
const privateArena = new Arena();

/** What is waiting to be written to one stream. Appending never waits and never fails. */
export class SendQueue implements Flushable {
  stream: Stream;
  /** Called at most once, and never from inside `push`. The queue takes nothing afterwards. */
  onFailure: ((reason: ByteString) => void) | undefined;
  /** The most that may wait behind a write that hasn't finished. */
  limit = DEFAULT_SEND_QUEUE_BYTES;
  bytesSent = 0;
  linesSent = 0;

  // This turn's output: the latest range, and the ranges before it.
  #chunk: Uint8Array | undefined;
  #start = 0;
  #end = 0;
  #earlier: Uint8Array[] | undefined;
  #earlierBytes = 0;

  #writing: Uint8Array | undefined;
  /** Output of past turns, copied, so that a stalled reader pins no shared chunks. */
  #backlog: Uint8Array | undefined;
  #backlogBytes = 0;
  #onDrained: (() => void)[] | undefined;
  #closed = false;

  constructor(stream: Stream) {
    this.stream = stream;
  }

  /** The bytes that have not been written yet. */
  get size(): number {
    const thisTurn = this.#earlierBytes + this.#end - this.#start;
    return thisTurn + this.#backlogBytes + (this.#writing?.length ?? 0);
  }

  push(span: Span): void {
    this.linesSent++;
    if (span.chunk === this.#chunk && span.start === this.#end) this.#end = span.end;
    else this.#startRange(span);
  }

  pushLine(line: ByteString): void {
    this.push(privateArena.encode([line]));
  }

  flush(): void {
    if (!this.#chunk) return;
    const output = this.#takeOutput(this.#chunk);
    if (this.#closed) return;
    if (!this.#writing) this.#write(output);
    else if (this.#backlogBytes + output.length <= this.limit) this.#addToBacklog(output);
    else this.#fail(QUEUE_FULL);
  }

  /** Resolves when all is written, or when the queue is closed. */
  drained(): Promise<void> {
    if (this.#closed || this.size === 0) return Promise.resolve();
    return new Promise((resolve) => (this.#onDrained ??= []).push(resolve));
  }

  /** Drops what is left. */
  close(): void {
    this.#closed = true;
    this.#backlog = undefined;
    this.#backlogBytes = 0;
    this.#reportDrained();
  }

  #startRange({ chunk, start, end }: Span): void {
    if (this.#chunk) {
      (this.#earlier ??= []).push(this.#chunk.subarray(this.#start, this.#end));
      this.#earlierBytes += this.#end - this.#start;
    } else {
      flushSoon(this);
    }
    this.#chunk = chunk;
    this.#start = start;
    this.#end = end;
  }

  #takeOutput(chunk: Uint8Array): Uint8Array {
    const latest = chunk.subarray(this.#start, this.#end);
    const earlier = this.#earlier;
    const size = this.#earlierBytes + latest.length;
    this.#chunk = this.#earlier = undefined;
    this.#start = this.#end = this.#earlierBytes = 0;
    if (!earlier) return latest;
    const joined = privateArena.reserve(size);
    let at = joined.start;
    for (const range of earlier) {
      joined.chunk.set(range, at);
      at += range.length;
    }
    joined.chunk.set(latest, at);
    return joined.chunk.subarray(joined.start, joined.end);
  }

  #addToBacklog(output: Uint8Array): void {
    const size = this.#backlogBytes + output.length;
    if (!this.#backlog || size > this.#backlog.length) {
      const larger = new Uint8Array(Math.min(size * 2, this.limit));
      if (this.#backlog) larger.set(this.#backlog.subarray(0, this.#backlogBytes));
      this.#backlog = larger;
    }
    this.#backlog.set(output, this.#backlogBytes);
    this.#backlogBytes = size;
  }

  #write(bytes: Uint8Array): void {
    this.#writing = bytes;
    try {
      this.stream.write(bytes).then(this.#onWritten, this.#onWriteError);
    } catch {
      this.#onWriteError();
    }
  }

  #onWritten = (count: number): void => {
    const written = this.#writing!;
    this.#writing = undefined;
    this.bytesSent += count;
    if (this.#closed) return;
    if (count < written.length) return this.#write(written.subarray(count));
    if (this.#backlog) {
      const backlog = this.#backlog.subarray(0, this.#backlogBytes);
      this.#backlog = undefined;
      this.#backlogBytes = 0;
      return this.#write(backlog);
    }
    if (!this.#chunk) this.#reportDrained();
  };

  #onWriteError = (): void => this.#fail("Write error");

  #fail(reason: ByteString): void {
    if (this.#closed) return;
    this.close();
    this.onFailure?.(reason);
  }

  #reportDrained(): void {
    const waiters = this.#onDrained;
    if (!waiters) return;
    this.#onDrained = undefined;
    for (const resolve of waiters) resolve();
  }
}
