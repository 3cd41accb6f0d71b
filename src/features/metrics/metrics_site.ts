import type { Registry } from "@prometheus-io/client";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { Stream } from "../../net/stream.ts";
import { toDuplex } from "../../net/streams/to_duplex.ts";
import { createRegistry, type MetricsHost } from "./figures.ts";

export const MAX_SCRAPERS = 32;
export const TIMEOUT_MS = 10_000;

/** Answers one HTTP request on each connection. Its server only parses; it never listens. */
export class MetricsSite {
  readonly #registry: Registry & Disposable;
  readonly #server;
  /** Oldest first. */
  readonly #sockets = new Set<Duplex>();

  constructor(host: MetricsHost) {
    this.#registry = createRegistry(host);
    this.#server = createServer({ requireHostHeader: false }, (request, response) => {
      response.setHeader("Connection", "close");
      this.#answer(request, response).catch((error) => {
        host.reportFault(error);
        request.socket.destroy();
      });
    });
  }

  serve(stream: Stream): void {
    // The oldest gives way, so that idle sockets can't fail a health check.
    const [oldest] = this.#sockets;
    if (oldest && this.#sockets.size >= MAX_SCRAPERS) this.#hangUp(oldest);
    const socket = toDuplex(stream);
    const timer = setTimeout(() => this.#hangUp(socket), TIMEOUT_MS);
    this.#sockets.add(socket);
    socket.on("finish", () => this.#hangUp(socket)).on("close", () => {
      clearTimeout(timer);
      this.#sockets.delete(socket);
    });
    this.#server.emit("connection", socket);
  }

  close(): void {
    this.#registry[Symbol.dispose]();
    for (const socket of this.#sockets) this.#hangUp(socket);
  }

  #hangUp(socket: Duplex): void {
    this.#sockets.delete(socket);
    socket.destroy();
  }

  async #answer({ method, url = "" }: IncomingMessage, response: ServerResponse): Promise<void> {
    const send = (status: number, body: string, type = "text/plain; charset=utf-8"): void => {
      response.statusCode = status;
      response.setHeader("Content-Type", type).end(body);
    };
    const [path] = url.split("?", 1);
    if (method !== "GET" && method !== "HEAD") {
      response.setHeader("Allow", "GET, HEAD");
      send(405, "Only GET and HEAD are served\n");
    } else if (path === "/healthz") send(200, "ok\n");
    else if (path === "/metrics") {
      send(200, await this.#registry.metrics(), this.#registry.contentType);
    } else send(404, "Try /metrics or /healthz\n");
  }
}
