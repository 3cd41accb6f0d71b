import { Buffer } from "node:buffer";
import { writeAll } from "../../../src/net/stream.ts";
import { readMark } from "./mark.ts";

/** No honest answer takes this long, however busy the daemon is. */
export const PATIENCE_MS = 60_000;

const FIRST_BUFFER_BYTES = 2048;
const LARGEST_BUFFER_BYTES = 32 * 1024;
const LINE_FEED = 0x0a;
const COLON = 0x3a;

interface Waiter {
  readonly pattern: RegExp;
  resolve(line: string): void;
  reject(error: Error): void;
}

/** One connection. It makes a string of a line only while someone wants to see it. */
export class LoadClient {
  /** Gets the number of each marked message, which then goes nowhere else. */
  onMark?: (number: number) => void;
  onLine?: (line: string) => void;
  /** Reads so far, which tells whether anything is still arriving. */
  reads = 0;
  readonly #waiters = new Set<Waiter>();
  #unsent = "";
  #writing = false;
  #ended?: Error;

  /** `onEnd` is called once, with the reason unless `close` ended the connection. */
  constructor(
    readonly nick: string,
    private readonly conn: Deno.Conn,
    private readonly onEnd: (failure?: Error) => void,
  ) {
    this.#read().catch((error) => this.#fail(error));
  }

  send(lines: string): void {
    this.#unsent += `${lines}\r\n`;
    if (!this.#writing) this.#write().catch((error) => this.#fail(error));
  }

  /** The next line that matches. */
  expect(pattern: RegExp, patienceMs = PATIENCE_MS): Promise<string> {
    if (this.#ended) return Promise.reject(this.#ended);
    const { promise, resolve, reject } = Promise.withResolvers<string>();
    const timer = setTimeout(() => this.#fail(new Error(`never got ${pattern}`)), patienceMs);
    this.#waiters.add({ pattern, resolve, reject });
    return promise.finally(() => clearTimeout(timer));
  }

  ask(lines: string, answer: RegExp, patienceMs?: number): Promise<string> {
    this.send(lines);
    return this.expect(answer, patienceMs);
  }

  /** Leaves with a QUIT, and waits for the daemon's farewell. */
  async quit(): Promise<void> {
    await this.ask("QUIT :done", /^(@\S+ )?ERROR /);
  }

  /** Those who still wait for a line get `reason`. */
  close(reason = new Error(`${this.nick} was closed`)): void {
    if (this.#end(reason)) this.onEnd();
  }

  #fail({ message }: Error): void {
    const failure = new Error(`${this.nick}: ${message}`);
    if (this.#end(failure)) this.onEnd(failure);
  }

  #end(reason: Error): boolean {
    if (this.#ended) return false;
    this.#ended = reason;
    this.conn.close();
    for (const { reject } of this.#waiters) reject(reason);
    return true;
  }

  async #write(): Promise<void> {
    this.#writing = true;
    while (this.#unsent && !this.#ended) {
      const bytes = Buffer.from(this.#unsent, "latin1");
      this.#unsent = "";
      await writeAll(this.conn, bytes);
    }
    this.#writing = false;
  }

  async #read(): Promise<void> {
    let buffer = new Uint8Array(FIRST_BUFFER_BYTES);
    for (let held = 0; !this.#ended;) {
      const count = await this.conn.read(held ? buffer.subarray(held) : buffer);
      if (!count) throw new Error("was dropped");
      this.reads++;
      const filled = held + count;
      const taken = this.#takeLines(buffer, filled);
      held = filled - taken;
      if (filled === buffer.length && filled < LARGEST_BUFFER_BYTES) {
        const larger = new Uint8Array(2 * filled);
        larger.set(buffer.subarray(taken));
        buffer = larger;
      } else if (held) buffer.copyWithin(0, taken, filled);
    }
  }

  /** Gives the offset after the last whole line. */
  #takeLines(buffer: Uint8Array, filled: number): number {
    let start = 0;
    while (start < filled) {
      const lineFeed = buffer.indexOf(LINE_FEED, start);
      if (lineFeed < 0 || lineFeed >= filled) break;
      const end = lineFeed - 1;
      const number = this.onMark ? readMark(buffer, start, end) : -1;
      if (number >= 0) this.onMark!(number);
      else if (buffer[start] !== COLON || this.onLine || this.#waiters.size > 0) {
        this.#takeLine(Buffer.from(buffer.buffer).toString("latin1", start, end));
      }
      start = lineFeed + 1;
    }
    return start;
  }

  #takeLine(line: string): void {
    this.onLine?.(line);
    let expected = false;
    for (const waiter of this.#waiters) {
      if (!waiter.pattern.test(line)) continue;
      this.#waiters.delete(waiter);
      waiter.resolve(line);
      expected = true;
    }
    const [, command, rest] = /^(?:@\S+ )?(PING|ERROR) (.*)/s.exec(line) ?? [];
    if (command === "PING") this.send(`PONG ${rest}`);
    else if (command && expected) this.close();
    else if (command) throw new Error(`was dropped: ${line}`);
  }
}
