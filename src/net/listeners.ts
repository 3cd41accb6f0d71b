import type { Config } from "../config/config.ts";
import { reasonOf } from "../log/error_text.ts";
import type { Log } from "../log/log.ts";
import type { HttpTransport } from "./http/accept_http.ts";
import type { Acceptor } from "./listen/acceptor.ts";
import { Handshakes } from "./listen/handshakes.ts";
import { planInherited, type PlannedPort, planPorts, type Role } from "./listen/port_plan.ts";
import { changePorts, type OpenPort } from "./listen/port_set.ts";
import { prepareServices, type Service } from "./listen/services.ts";
import { closeQuietly, type Endpoint, formatEndpoint, type Transport } from "./stream.ts";

export interface ListenersOptions {
  readonly log: Log;
  /** Descriptors from systemd's socket activation. With any, no other port is opened. */
  readonly inheritedSockets?: readonly number[];
  onTransport(transport: Transport): void;
  /** Hears of each ordinary request on a web port. `drop` hangs up on it at once. */
  onRequest(transport: HttpTransport, drop: () => void): void;
  onFailedHandshake?(): void;
}

export interface ListeningPort extends Endpoint {
  readonly kind: `${"" | "proxy+"}${"plain" | "tls" | "ws" | "wss" | "http" | "https"}`;
}

/** All listening sockets. Each connection is handed over when its handshakes are done. */
export class Listeners {
  readonly #options: ListenersOptions;
  readonly #handshakes: Handshakes;
  readonly #inherited = new Map<number, Acceptor>();
  readonly #serving = new WeakMap<Acceptor, { service: Service }>();
  #open: readonly OpenPort[] = [];
  #started = false;
  #closed = false;
  #explainedCiphers = false;
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(options: ListenersOptions) {
    this.#options = options;
    this.#handshakes = new Handshakes(options.log);
  }

  get ports(): readonly ListeningPort[] {
    return this.#open.map(({ acceptor, service }) => ({ ...acceptor.bound, kind: kind(service) }));
  }

  /** When the certificate that the TLS ports serve expires. Undefined without such a port. */
  get certificateExpiry(): number | undefined {
    return this.#open[0]?.service.certificateExpiry;
  }

  /**
   * Binds the ports and reads the certificate, at start and at each reload. If it rejects, the old
   * ones go on serving. Established connections are never touched.
   */
  configure(config: Config, log = this.#options.log): Promise<void> {
    const change = this.#lastChange.then(() => this.#apply(config, log));
    this.#lastChange = change.catch(() => {});
    return change;
  }

  /** Begins to accept: apart from binding, so that privileges can be dropped in between. */
  start(): void {
    this.#started = true;
    this.#serve();
  }

  /** Closes the ports, and the connections that were not handed over yet. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#lastChange;
    this.#handshakes.abortAll();
    const acceptors = new Set([...this.#open.map((o) => o.acceptor), ...this.#inherited.values()]);
    this.#open = [];
    this.#inherited.clear();
    await Promise.all([...acceptors].map((acceptor) => acceptor.close()));
  }

  async #apply(config: Config, log: Log): Promise<void> {
    if (this.#closed) throw new Error("The server is shutting down");
    const warn = (message: string) => log.warn(message);
    const services = await prepareServices(config, await this.#plan(config, warn), warn);
    const before = new Set(this.ports.map(describe));
    try {
      this.#open = this.#inherited.size > 0
        ? services.map((service) => ({
          service,
          acceptor: this.#inherited.get(service.descriptor!)!,
        }))
        : await changePorts(this.#open, services, log);
    } finally {
      this.#serve();
    }

    for (const port of this.ports.map(describe)) {
      if (!before.delete(port)) log.info(`Now listening on ${port}`);
    }
    for (const port of before) log.info(`No longer listening on ${port}`);
    if ((config.ssl.cipherList || config.ssl.dhFile) && !this.#explainedCiphers) {
      this.#explainedCiphers = true;
      log.info(
        "The runtime's modern cipher suites apply in place of CipherList and DHFile; " +
          "only an exclusion of TLS 1.2 is honoured",
      );
    }
  }

  async #plan(config: Config, warn: (message: string) => void): Promise<PlannedPort[]> {
    const { inheritedSockets = [] } = this.#options;
    if (inheritedSockets.length === 0) return planPorts(config, warn);
    const { InheritedAcceptor } = await import("./listen/inherited_acceptor.ts");
    for (const fd of inheritedSockets) {
      if (!this.#inherited.has(fd)) this.#inherited.set(fd, await InheritedAcceptor.open(fd));
    }
    const sockets = [...this.#inherited].map(([descriptor, { bound }]) => ({
      ...bound,
      descriptor,
    }));
    return planInherited(config, sockets, warn);
  }

  /** Starts the acceptors that are new, and gives the others their new service. */
  #serve(): void {
    if (!this.#started) return;
    for (const { acceptor, service } of this.#open) {
      const known = this.#serving.get(acceptor);
      if (known) {
        known.service = service;
        continue;
      }
      const slot = { service };
      this.#serving.set(acceptor, slot);
      acceptor.serve((transport) => this.#admit(transport, slot.service));
    }
  }

  #admit(transport: Transport, { onlyIPv4, steps, limits }: Service): void {
    const { address } = transport.local;
    const unwanted = onlyIPv4 && !address.includes(":") && !onlyIPv4.includes(address);
    const drop = () => closeQuietly(transport.stream);
    if (unwanted || this.#closed) return drop();
    if (steps.length === 0) return this.#handOver(transport);

    this.#handshakes.run(transport, steps, limits, drop).then((ready) => {
      if (!ready) this.#options.onFailedHandshake?.();
      else if (!("exchange" in ready)) this.#handOver(ready);
      else if (this.#closed) drop();
      else this.#options.onRequest(ready as HttpTransport, drop);
    });
  }

  #handOver(transport: Transport): void {
    if (this.#closed) return closeQuietly(transport.stream);
    try {
      this.#options.onTransport(transport);
    } catch (error) {
      this.#options.log.error(`Can't serve ${transport.peer.address}: ${reasonOf(error)}`);
      closeQuietly(transport.stream);
    }
  }
}

function kind({ proxied, tls, websocket, web }: Role): ListeningPort["kind"] {
  const scheme = web ? "http" : "ws";
  const protocol = websocket ? (tls ? `${scheme}s` as const : scheme) : (tls ? "tls" : "plain");
  return proxied ? `proxy+${protocol}` : protocol;
}

function describe(port: ListeningPort): string {
  return `${formatEndpoint(port)} (${port.kind})`;
}
