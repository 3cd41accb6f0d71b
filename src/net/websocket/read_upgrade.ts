import type { Buffer } from "node:buffer";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { Refusal } from "../listen/handshakes.ts";

/** Browsers send the cookies of the whole domain. */
export const MAX_HEADER_BYTES = 16 * 1024;

export interface Upgrade {
  readonly request: IncomingMessage;
  /** What followed the request. */
  readonly head: Buffer;
}

/** A request that gets an HTTP error. */
export class HttpRefusal extends Refusal {
  constructor(readonly status: number, message: string) {
    super(message);
  }

  get response(): string {
    return `HTTP/1.1 ${this.status} ${STATUS_CODES[this.status]}\r\n` +
      "Connection: close\r\nSec-WebSocket-Version: 13\r\n" +
      "Content-Type: text/plain; charset=utf-8\r\nX-Content-Type-Options: nosniff\r\n" +
      `\r\n${this.message}\n`;
  }
}

/** Reads one HTTP request that asks for an upgrade. The server here only parses; it never listens. */
export function readUpgrade(socket: Duplex): Promise<Upgrade> {
  return new Promise((resolve, reject) => {
    const refuse = (status: number, why: string) => reject(new HttpRefusal(status, why));
    const notAnUpgrade = () => {
      // Or pipelined requests would pile up, each with an answer of its own.
      socket.pause();
      refuse(426, "This port serves IRC over WebSocket");
    };
    const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES, requireHostHeader: false });
    // By default all headers after the 1,000th are dropped in silence, and a proxy's come last.
    // The limit on their size is enough.
    server.maxHeadersCount = 0;
    server
      .on("upgrade", (request, _, head) => resolve({ request, head }))
      .on("request", notAnUpgrade)
      .on("checkContinue", notAnUpgrade)
      .on("checkExpectation", notAnUpgrade)
      .on("clientError", (error: Error & { code?: string }) => {
        if (error.code === "HPE_HEADER_OVERFLOW") refuse(431, "The HTTP request is too long");
        else refuse(400, "Malformed HTTP request");
      })
      .emit("connection", socket);
  });
}
