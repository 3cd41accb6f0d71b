import type { Registry } from "@prometheus-io/client";
import { acceptHttp, type HttpTransport } from "../../net/http/accept_http.ts";
import { HttpServer } from "../../net/http/http_server.ts";
import { type HttpRequest, type HttpResponse, plainText } from "../../net/http/messages.ts";
import { type HandshakeLimits, Handshakes } from "../../net/listen/handshakes.ts";
import { closeQuietly, type Transport } from "../../net/stream.ts";
import { createRegistry, type MetricsHost } from "./figures.ts";

export const MAX_SCRAPERS = 32;
export const TIMEOUT_MS = 10_000;

/** The oldest gives way, so that idle sockets can't fail a health check. */
const HANDSHAKE_LIMITS: HandshakeLimits = {
  timeoutMs: TIMEOUT_MS,
  total: MAX_SCRAPERS,
  perAddress: () => Infinity,
  exempt: [],
};
const STEPS = [acceptHttp({ trusted: [], servesPages: true })];

/** Answers the connections to the port of [Metrics]. */
export class MetricsSite {
  readonly #registry: Registry & Disposable;
  /** A probe that only connects is not worth a line in the log. */
  readonly #handshakes = new Handshakes({ info: () => {} });
  readonly #server: HttpServer;

  constructor(host: MetricsHost) {
    this.#registry = createRegistry(host);
    this.#server = new HttpServer({
      answer: (request) => this.#answer(request),
      reportFault: (error) => host.reportFault(error),
      maxRequests: MAX_SCRAPERS,
    });
  }

  async serve(transport: Transport): Promise<void> {
    const drop = () => closeQuietly(transport.stream);
    const asking = await this.#handshakes.run(transport, STEPS, HANDSHAKE_LIMITS, drop);
    if (asking) this.#server.serve(asking as HttpTransport, drop);
  }

  close(): void {
    this.#registry[Symbol.dispose]();
    this.#handshakes.abortAll();
    this.#server.close();
  }

  async #answer({ method, path }: HttpRequest): Promise<HttpResponse> {
    if (method !== "GET" && method !== "HEAD") {
      return plainText(405, "Only GET and HEAD are served", { Allow: "GET, HEAD" });
    }
    if (path === "/healthz") return plainText(200, "ok");
    if (path !== "/metrics") return plainText(404, "Try /metrics or /healthz");
    const headers = { "Content-Type": this.#registry.contentType };
    return { status: 200, headers, body: await this.#registry.metrics() };
  }
}
