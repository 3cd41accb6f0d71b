import type { ByteString } from "../../protocol/bytes.ts";
import type { Stream } from "../stream.ts";
import { Arena, type Span } from "./arena.ts";
import { type Chunk, viewOf } from "./chunks.ts";
import { type Flushable, flushFirst, flushSoon } from "./flusher.ts";
import { addRange, joinRanges, NO_RANGES } from "./ranges.ts";

export const DEFAULT_SEND_QUEUE_BYTES = 1024 * 1024;
export const QUEUE_FULL = "Write buffer space exhausted";

/** For what only one connection gets. Kept apart, it doesn't come between shared lines. */
const privateArena = new Arena();

/** What is waiting to be written to one stream. Appending never waits and never fails. */
export class SendQueue implements Flushable {
  stream: Stream;
  /** Called at most once, and never from inside `push`. The queue takes nothing afterwards. */
  onFailure: ((reason: ByteString) => void) | undefined;
  /**
   * With more than this waiting behind an unfinished write, further output ends the connection.
   * One turn's output is taken whole, so that a netsplit drops nobody who keeps reading.
   */
  limit = DEFAULT_SEND_QUEUE_BYTES;
  bytesSent = 0;
  linesSent = 0;
  #linesFlushed = 0;

  // This turn's output: the latest range, and the ranges before it.
  #chunk: Chunk | undefined;
  #start = 0;
  #end = 0;
  #earlier = NO_RANGES;
  #earlierBytes = 0;

  #writing: Uint8Array | undefined;
  /**
   * The size of `#writing` if `writeNow` took none of it. It counts against the limit, because the
   * stream is then still busy with earlier bytes.
   */
  #refusedBytes = 0;
  /** Output of past turns, copied, so that a stalled reader pins no shared chunks. */
  #backlog: Uint8Array<ArrayBuffer> | undefined;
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
    flushFirst(this);
  }

  flush(): number {
    const lines = this.linesSent - this.#linesFlushed;
    this.#linesFlushed = this.linesSent;
    if (this.#chunk) this.#send(this.#takeOutput(this.#chunk));
    return lines;
  }

  #send(output: Uint8Array): void {
    if (this.#closed) return;
    if (this.#writing) return this.#addToBacklog(output);
    if (!this.stream.writeNow) return this.#write(output);
    const count = this.stream.writeNow(output);
    this.bytesSent += count;
    if (count === 0) this.#refusedBytes = output.length;
    if (count < output.length) this.#write(output.slice(count));
    else this.#reportDrained();
  }

  /** Resolves when all is written, or when the queue is closed. */
  drained(): Promise<void> {
    if (this.#closed || this.size === 0) return Promise.resolve();
    return new Promise((resolve) => (this.#onDrained ??= []).push(resolve));
  }

  /** Drops what is left. */
  close(): void {
    this.#closed = true;
    // Frees it now, and not at the next full collection.
    this.#backlog?.buffer.transfer(0);
    this.#backlog = undefined;
    this.#backlogBytes = 0;
    this.#reportDrained();
  }

  #startRange({ chunk, start, end }: Span): void {
    if (this.#chunk) {
      this.#earlier = addRange(this.#earlier, this.#chunk, this.#start, this.#end);
      this.#earlierBytes += this.#end - this.#start;
    } else {
      flushSoon(this);
    }
    this.#chunk = chunk;
    this.#start = start;
    this.#end = end;
  }

  /** Empties this turn's ranges, and gives their bytes. */
  #takeOutput(chunk: Chunk): Uint8Array {
    const start = this.#start;
    const end = this.#end;
    const earlier = this.#earlier;
    const size = this.#earlierBytes + end - start;
    this.#chunk = undefined;
    this.#earlier = NO_RANGES;
    this.#start = this.#end = this.#earlierBytes = 0;
    // A stream without `writeNow` reads the bytes later, so their memory must not be used again.
    const mustLast = !this.stream.writeNow && !this.#writing;
    if (earlier === NO_RANGES) {
      if (mustLast) chunk.lent = true;
      return viewOf(chunk, start, end);
    }
    const joined = joinRanges(addRange(earlier, chunk, start, end), size);
    return mustLast ? joined.slice() : joined;
  }

  #addToBacklog(output: Uint8Array): void {
    if (this.#refusedBytes + this.#backlogBytes > this.limit) return this.#fail(QUEUE_FULL);
    const size = this.#backlogBytes + output.length;
    if (!this.#backlog || size > this.#backlog.length) {
      const capacity = size > this.limit ? size : Math.min(size * 2, this.limit);
      const larger = this.#backlog?.buffer.transfer(capacity) ?? new ArrayBuffer(capacity);
      this.#backlog = new Uint8Array(larger);
    }
    this.#backlog.set(output, this.#backlogBytes);
    this.#backlogBytes = size;
  }

  #write(bytes: Uint8Array): void {
    this.#writing = bytes;
    const onError = (): void => this.#fail("Write error");
    try {
      this.stream.write(bytes).then((count) => this.#onWritten(bytes, count), onError);
    } catch {
      onError();
    }
  }

  #onWritten(written: Uint8Array, count: number): void {
    this.#writing = undefined;
    this.#refusedBytes = 0;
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
  }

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
