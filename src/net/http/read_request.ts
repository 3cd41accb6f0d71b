import type { Buffer } from "node:buffer";
import {
  createServer,
  type IncomingMessage,
  type ServerOptions,
  type ServerResponse,
  STATUS_CODES,
} from "node:http";
import type { Duplex } from "node:stream";
import { Refusal } from "../listen/handshakes.ts";

/** Browsers send the cookies of the whole domain. */
export const MAX_HEADER_BYTES = 16 * 1024;

/** A request for a WebSocket. */
export interface Upgrade {
  readonly request: IncomingMessage;
  /** What followed the request. */
  readonly head: Buffer;
}

/** Any other request, with the means to answer it. Its body has not been read. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly socket: Duplex;
}

/** A request that gets an HTTP error before any route has seen it. */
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

const PARSING = {
  maxHeaderSize: MAX_HEADER_BYTES,
  requireHostHeader: false,
  // Some clients offer HTTP/2 as an upgrade, and expect a plain answer if it is not taken.
  shouldUpgradeCallback: ({ headers }: IncomingMessage) =>
    /^websocket$/i.test(`${headers.upgrade}`),
} as ServerOptions;

/** Reads the head of a connection's one request. The server here only parses; it never listens. */
export function readRequest(socket: Duplex): Promise<Upgrade | Exchange> {
  return new Promise((resolve, reject) => {
    let isFirst = true;
    const onRequest = (request: IncomingMessage, response: ServerResponse) => {
      // Or pipelined requests, which are never answered, would pile up.
      if (!isFirst) return void socket.pause();
      isFirst = false;
      // A body that breaks off is reported to whoever reads it.
      request.on("error", () => {});
      resolve({ request, response, socket });
    };
    const server = createServer(PARSING);
    // By default all headers after the 1,000th are dropped in silence, and a proxy's come last.
    // The limit on their size is enough.
    server.maxHeadersCount = 0;
    // A client may end its half of the connection, and still wait for the answer.
    Object.assign(server, { httpAllowHalfOpen: true })
      .on("upgrade", (request, _, head) => {
        // These fields would keep the server and the request in memory while the WebSocket is open.
        Object.assign(socket, { server: undefined, _server: undefined });
        resolve({ request, head });
      })
      .on("request", onRequest)
      .on("checkContinue", onRequest)
      .on("checkExpectation", onRequest)
      .on("clientError", ({ code }: Error & { code?: string }) => {
        if (isFirst) reject(refusalFor(code));
        else if (code !== "HPE_CLOSED_CONNECTION") socket.destroy();
      })
      .emit("connection", socket);
  });
}

function refusalFor(code: string | undefined): Error {
  if (code === "HPE_HEADER_OVERFLOW") return new HttpRefusal(431, "The HTTP request is too long");
  if (code?.startsWith("HPE_") && code !== "HPE_INVALID_EOF_STATE") {
    return new HttpRefusal(400, "Malformed HTTP request");
  }
  return new Error("Connection closed during the HTTP request");
}
