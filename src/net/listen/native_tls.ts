import { reasonOf } from "../../log/error_text.ts";
import type { Log } from "../../log/log.ts";
import type { Endpoint, Transport } from "../stream.ts";
import type { OwnCertificate } from "../tls/own_certificate.ts";
import { type Acceptor, BACKLOG, DenoAcceptor } from "./acceptor.ts";
import type { Step } from "./handshakes.ts";
import { LinuxSockets } from "./linux_sockets.ts";

/** Dropped connections are gathered this long, since finding them walks all descriptors. */
const SWEEP_MS = 250;
/** The kernel gives up on a peer that has taken none of the waiting data for this long. */
const STALL_MS = 180_000;

/** TLS by `Deno.listenTls`, which keeps records and ciphers out of JavaScript. */
export interface NativeTls {
  /** A listener serves one chain for life. */
  readonly chain: string;
  listen(at: Endpoint, log: Log): Acceptor;
  readonly handshake: Step;
}

/**
 * Deno has no TCP_NODELAY for such a listener, and a connection that is closed in mid-handshake or
 * with unsent data keeps its descriptor for as long as the peer likes. Undefined where libc can't
 * make up for that.
 */
export function nativeTls({ cert, key }: OwnCertificate): NativeTls | undefined {
  if (!LinuxSockets.isAvailable()) return undefined;
  return {
    chain: cert,
    listen: ({ address: hostname, port }, log) =>
      new TlsAcceptor(Deno.listenTls({ hostname, port, cert, key, tcpBacklog: BACKLOG }), log),
    async handshake(transport) {
      try {
        await (transport.stream as Deno.TlsConn).handshake();
      } catch (error) {
        throw new Error(`TLS handshake failed: ${reasonOf(error)}`, { cause: error });
      }
      return { ...transport, secure: true };
    },
  };
}

class TlsAcceptor extends DenoAcceptor {
  readonly #dropped: Transport[] = [];
  #sweeper: ReturnType<typeof setTimeout> | undefined;

  constructor(listener: Deno.TlsListener, log: Log) {
    super(listener, log);
    withSockets((sockets) => {
      sockets.setOption(this.bound, "TCP_NODELAY", 1);
      sockets.setOption(this.bound, "TCP_USER_TIMEOUT", STALL_MS);
    });
  }

  override drop(transport: Transport): void {
    super.drop(transport);
    this.#dropped.push(transport);
    this.#sweeper ??= setTimeout(() => this.#sweep(), SWEEP_MS);
  }

  override async close(): Promise<void> {
    await super.close();
    if (this.#dropped.length > 0) this.#sweep();
  }

  #sweep(): void {
    clearTimeout(this.#sweeper);
    this.#sweeper = undefined;
    withSockets((sockets) => sockets.shutDown(this.#dropped.splice(0)));
  }
}

function withSockets(use: (sockets: LinuxSockets) => void): void {
  const sockets = new LinuxSockets();
  try {
    use(sockets);
  } finally {
    sockets.close();
  }
}
