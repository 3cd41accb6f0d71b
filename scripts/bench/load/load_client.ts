import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { writeAll } from "../../../src/net/stream.ts";
import type { Framing } from "./framing.ts";
import { readMark } from "./mark.ts";

/** No honest answer takes this long, however busy the daemon is. */
export const PATIENCE_MS = 60_000;

const FIRST_BUFFER_BYTES = 2048;
const LARGEST_BUFFER_BYTES = 32 * 1024;
const AT = 0x40;
const SPACE = 0x20;
const COLON = 0x3a;

/** Matches a reply with one of these numbers, and not a count that happens to be the same. */
export function numeric(...numbers: number[]): RegExp {
  return new RegExp(String.raw`^(@\S+ )?:\S+ (${numbers.join("|")}) `);
}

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
  writes = 0;
  /** If set, it rests about this long whenever it has caught up, so that each read brings more. */
  readingPauseMs = 0;
  readonly #waiters = new Set<Waiter>();
  #buffer = new Uint8Array(FIRST_BUFFER_BYTES);
  #unsent = "";
  #writing = false;
  #ended?: Error;

  /** `onEnd` is called once, with the reason unless `close` ended the connection. */
  constructor(
    readonly nick: string,
    private readonly conn: Deno.Conn,
    private readonly framing: Framing,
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

  #fail(cause: Error): void {
    const failure = new Error(`${this.nick}: ${cause.message}`, { cause });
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
      const bytes = this.framing.encode(this.#unsent);
      this.writes++;
      this.#unsent = "";
      await writeAll(this.conn, bytes);
    }
    this.#writing = false;
  }

  async #read(): Promise<void> {
    const take = (start: number, end: number): void => this.#takeBytes(start, end);
    for (let held = 0; !this.#ended;) {
      const buffer = this.#buffer;
      const count = await this.conn.read(held ? buffer.subarray(held) : buffer);
      if (!count) throw new Error("was dropped");
      this.reads++;
      const filled = held + count;
      const taken = this.framing.split(buffer, filled, take);
      held = filled - taken;
      if (filled === buffer.length && filled < LARGEST_BUFFER_BYTES) {
        this.#buffer = new Uint8Array(2 * filled);
        this.#buffer.set(buffer.subarray(taken));
      } else if (held) buffer.copyWithin(0, taken, filled);
      // The pauses vary, or all the members of a channel would wake together.
      if (this.readingPauseMs && filled < FIRST_BUFFER_BYTES) {
        await sleep(this.readingPauseMs * (0.5 + Math.random()));
      }
    }
  }

  #takeBytes(start: number, end: number): void {
    const buffer = this.#buffer;
    const number = this.onMark ? readMark(buffer, start, end) : -1;
    if (number >= 0) return this.onMark!(number);
    const afterTags = buffer[start] === AT ? buffer.indexOf(SPACE, start) + 1 : start;
    // PING and ERROR, which always matter, come without a source.
    if (buffer[afterTags] !== COLON || this.onLine || this.#waiters.size > 0) {
      this.#takeLine(Buffer.from(buffer.buffer).toString("latin1", start, end));
    }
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
