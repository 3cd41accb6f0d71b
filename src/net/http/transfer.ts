import { Buffer } from "node:buffer";
import type { HttpTransport } from "./accept_http.ts";
import { BrokenRequest, type HttpRequest, type HttpResponse } from "./messages.ts";
import type { Exchange } from "./read_request.ts";

/** How far a request and its answer may fall behind the lowest speed. */
export const STALL_MS = 30_000;
export const MIN_BYTES_PER_SECOND = 4096;
/** How long the rest of a refused body is thrown away, so that no reset overtakes the refusal. */
export const LINGER_MS = 2000;
const CHUNK_BYTES = 64 * 1024;

/** For every answer, unless its route says otherwise: a browser is to run nothing in it. */
const DEFAULT_HEADERS = {
  "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'; sandbox",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-store",
  "Connection": "close",
};

/** The body of one request and its answer on their way, held to a lowest speed. */
export class Transfer {
  readonly request: HttpRequest;
  /** When it is given up, by `performance.now()`. Each byte that moves puts it off. */
  deadline: number;
  readonly #stallMs: number;
  readonly #exchange: Exchange;
  readonly #drop: () => void;
  readonly #onEnd: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Ends the wait for a write, which a closed socket may never finish. */
  #wake: (() => void) | undefined;

  constructor(
    { exchange, peer, secure }: HttpTransport,
    stallMs: number,
    drop: () => void,
    onEnd: () => void,
  ) {
    const { method = "", url = "", headers } = exchange.request;
    const path = url.replace(/^https?:\/\/[^/]*/i, "").split("?", 1)[0]!;
    const body = () => this.#readBody();
    this.request = { method, path, headers, address: peer.address, secure, body };
    this.deadline = performance.now() + stallMs;
    this.#stallMs = stallMs;
    this.#exchange = exchange;
    this.#drop = drop;
    this.#onEnd = onEnd;
    exchange.socket.once("close", () => this.#end());
    // The connection stays open after the answer until `send` has seen to the rest of the request.
    Object.assign(exchange.socket, { destroySoon: () => {} });
    this.#watch();
  }

  /** Sends the answer, and closes the connection. Rejects only if the answer's own body fails. */
  async send({ status, headers, body = "" }: HttpResponse): Promise<void> {
    const { request, response, socket } = this.#exchange;
    const content = typeof body === "string" ? Buffer.from(body) : body;
    const isSized = content instanceof Uint8Array && status !== 204 && status !== 304;
    const length = isSized ? { "Content-Length": content.length } : {};
    response.writeHead(status, { ...DEFAULT_HEADERS, ...length, ...headers });
    for await (const chunk of content instanceof Uint8Array ? inChunks(content) : content) {
      if (request.method === "HEAD" || socket.destroyed) break;
      await this.#flushed((done) => response.write(chunk, done));
      this.#credit(chunk.length);
    }
    await this.#flushed((done) => response.end(done));
    if (socket.destroyed) return this.#end();
    if (request.complete) return void socket.end(() => socket.destroy());
    request.on("end", () => socket.destroy()).resume();
    this.deadline = performance.now() + LINGER_MS;
    this.#watch();
    this.#whenClientEnds(() => socket.destroy());
  }

  abort(): void {
    this.#end();
    this.#drop();
    this.#exchange.socket.destroy();
  }

  async *#readBody(): AsyncGenerator<Uint8Array> {
    const { request, response } = this.#exchange;
    this.#whenClientEnds(() => request.complete || this.abort());
    if (/^100-continue$/i.test(request.headers.expect ?? "")) response.writeContinue();
    try {
      // A reader that stops early still has a refusal to send.
      for await (const chunk of request.iterator({ destroyOnReturn: false })) {
        this.#credit(chunk.length);
        yield chunk;
      }
    } catch (cause) {
      throw new BrokenRequest("The request broke off", { cause });
    }
  }

  /** The parser says nothing of a client that ends its half of the connection in mid-body. */
  #whenClientEnds(action: () => void): void {
    const { socket } = this.#exchange;
    if (socket.readableEnded) action();
    else socket.once("end", action);
  }

  #flushed(write: (done: () => void) => void): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
      if (this.#exchange.socket.destroyed) resolve();
      else write(resolve);
    });
  }

  #credit(bytes: number): void {
    const earned = this.deadline + 1000 * bytes / MIN_BYTES_PER_SECOND;
    this.deadline = Math.min(earned, performance.now() + this.#stallMs);
  }

  #watch(): void {
    clearTimeout(this.#timer);
    const left = this.deadline - performance.now();
    if (left <= 0) this.abort();
    else this.#timer = setTimeout(() => this.#watch(), left);
  }

  #end(): void {
    clearTimeout(this.#timer);
    this.#wake?.();
    this.#onEnd();
  }
}

function* inChunks(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}
