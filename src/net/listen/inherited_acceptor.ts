import { once } from "node:events";
import { createServer, type Server, type Socket } from "node:net";
import { reasonOf } from "../../log/error_text.ts";
import { type Endpoint, endpoint, type Transport } from "../stream.ts";
import { socketTransport } from "../streams/socket_transport.ts";
import { type Acceptor, BACKLOG } from "./acceptor.ts";

const REARM_MS = 1000;

/** A listening socket that systemd opened. Only `node:net` can take over a descriptor. */
export class InheritedAcceptor implements Acceptor {
  readonly #server: Server;
  readonly #rearm: ReturnType<typeof setInterval>;
  /** `node:net` accepts at once; until `serve`, connections wait here unread. */
  readonly #early: Socket[];

  static async open(fd: number): Promise<InheritedAcceptor> {
    const server = createServer({ pauseOnConnect: true, allowHalfOpen: true });
    const early: Socket[] = [];
    server.on("connection", (socket) => early.push(socket));
    try {
      await once(server.listen({ fd, backlog: BACKLOG }), "listening");
      const bound = server.address();
      if (typeof bound !== "object" || !bound?.port) throw new Error("not a TCP socket");
      return new InheritedAcceptor(endpoint(bound.address, bound.port), server, early);
    } catch (error) {
      server.close();
      throw new Error(`Can't listen on inherited socket ${fd}: ${reasonOf(error)}`, {
        cause: error,
      });
    }
  }

  private constructor(readonly bound: Endpoint, server: Server, early: Socket[]) {
    this.#server = server;
    this.#early = early;
    // When descriptors run out, the server stops accepting for good, and without an event. An
    // inherited socket can't be closed and opened again, but listening anew revives it.
    const { _handle } = server as Server & { _handle: { listen(backlog: number): number } };
    this.#rearm = setInterval(() => _handle.listen(BACKLOG), REARM_MS);
  }

  serve(onAccept: (transport: Transport) => void): void {
    const accept = (socket: Socket) => {
      const transport = socketTransport(socket);
      if (transport) onAccept(transport);
    };
    this.#server.removeAllListeners("connection").on("connection", accept);
    this.#early.splice(0).forEach(accept);
  }

  close(): Promise<void> {
    clearInterval(this.#rearm);
    for (const socket of this.#early.splice(0)) socket.destroy();
    this.#server.close();
    return Promise.resolve();
  }
}
