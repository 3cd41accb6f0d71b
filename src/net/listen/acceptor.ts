import { reasonOf } from "../../log/error_text.ts";
import type { Log } from "../../log/log.ts";
import {
  closeQuietly,
  type Endpoint,
  endpoint,
  formatEndpoint,
  type Transport,
} from "../stream.ts";
import { unwrapped } from "../sockets/raw_socket.ts";

/** A listening socket. */
export interface Acceptor {
  readonly bound: Endpoint;
  /** Begins to hand over connections. Called once. */
  serve(onAccept: (transport: Transport) => void): void;
  /** The port is free once this resolves. */
  close(): Promise<void>;
}

/** Room for a whole network's clients coming back at once; the kernel caps it. */
export const BACKLOG = 4096;
const RETRY_MS = 100;

/** A port of `Deno.listen`. */
export class DenoAcceptor implements Acceptor {
  readonly bound: Endpoint;
  readonly #listener: Deno.TcpListener;
  readonly #log: Log;
  #loop: Promise<void> | undefined;
  #closed = false;

  constructor(listener: Deno.TcpListener, log: Log) {
    this.#listener = listener;
    this.#log = log;
    this.bound = endpoint(listener.addr.hostname, listener.addr.port);
  }

  serve(onAccept: (transport: Transport) => void): void {
    this.#loop = this.#acceptAll(onAccept);
  }

  async close(): Promise<void> {
    this.#closed = true;
    closeQuietly(this.#listener);
    await this.#loop;
  }

  /** Not `for await`, which ends for good when descriptors run out. */
  async #acceptAll(onAccept: (transport: Transport) => void): Promise<void> {
    let failing = false;
    while (!this.#closed) {
      let transport: Transport;
      try {
        transport = toTransport(await this.#listener.accept());
      } catch (error) {
        if (this.#closed || peerHasLeft(error)) continue;
        if (!failing) {
          this.#log.error(`Can't accept on ${formatEndpoint(this.bound)}: ${reasonOf(error)}`);
        }
        failing = true;
        await new Promise((resume) => setTimeout(resume, RETRY_MS));
        continue;
      }
      failing = false;
      onAccept(transport);
    }
  }
}

function toTransport(stream: Deno.TcpConn): Transport {
  try {
    stream.setNoDelay(true);
  } catch (error) {
    stream.close();
    throw new Deno.errors.ConnectionAborted(reasonOf(error), { cause: error });
  }
  const { remoteAddr, localAddr } = stream;
  return {
    stream: unwrapped(stream),
    peer: endpoint(remoteAddr.hostname, remoteAddr.port),
    local: endpoint(localAddr.hostname, localAddr.port),
    secure: false,
    relayed: false,
  };
}

function peerHasLeft(error: unknown): boolean {
  const { ConnectionAborted, ConnectionReset, NotConnected } = Deno.errors;
  return [ConnectionAborted, ConnectionReset, NotConnected].some((kind) => error instanceof kind);
}
