import { addressBlock } from "../../protocol/address.ts";
import type { HttpTransport } from "./accept_http.ts";
import { BrokenRequest, type HttpHandler, type HttpResponse, plainText } from "./messages.ts";
import { STALL_MS, Transfer } from "./transfer.ts";

export const MAX_REQUESTS = 1024;
export const MAX_REQUESTS_PER_ADDRESS = 64;

/** What an `HttpServer` needs. */
export interface HttpServerOptions {
  readonly answer: HttpHandler;
  reportFault(error: unknown): void;
  /** How many requests may be under way at once. */
  readonly maxRequests?: number;
  /** How far a request and its answer may fall behind the lowest speed. */
  readonly stallMs?: number;
}

/**
 * Answers the requests that `acceptHttp` has read. A connection carries one request, so none is
 * ever idle, and no two parties can disagree on where the next request starts.
 */
export class HttpServer {
  readonly #options: HttpServerOptions;
  /** Each with the address block that it counts against. */
  readonly #transfers = new Map<Transfer, string>();

  constructor(options: HttpServerOptions) {
    this.#options = options;
  }

  /** `drop` hangs up on the connection at once. */
  serve(transport: HttpTransport, drop: () => void): void {
    const block = addressBlock(transport.peer.address);
    const fromBlock = this.#transfers.values().filter((other) => other === block).toArray().length;
    const { maxRequests = MAX_REQUESTS, stallMs = STALL_MS } = this.#options;
    if (this.#transfers.size >= maxRequests) this.#dropSlowest();
    const transfer = new Transfer(transport, stallMs, drop, () => this.#transfers.delete(transfer));
    this.#transfers.set(transfer, block);
    const response = fromBlock < MAX_REQUESTS_PER_ADDRESS
      ? this.#answer(transfer)
      : Promise.resolve(plainText(429, "Too many requests at once", { "Retry-After": 1 }));
    response.then((it) => transfer.send(it)).catch((error) => {
      this.#options.reportFault(error);
      transfer.abort();
    });
  }

  /** Hangs up on all requests that are under way. */
  close(): void {
    for (const transfer of this.#transfers.keys()) transfer.abort();
  }

  async #answer({ request }: Transfer): Promise<HttpResponse> {
    try {
      return await this.#options.answer(request);
    } catch (error) {
      if (error instanceof BrokenRequest) return plainText(400, error.message);
      this.#options.reportFault(error);
      return plainText(500, "Internal error");
    }
  }

  /** If the newest request gave way instead, stalled ones could keep everybody out. */
  #dropSlowest(): void {
    this.#transfers.keys().reduce((one, other) => other.deadline < one.deadline ? other : one)
      .abort();
  }
}
