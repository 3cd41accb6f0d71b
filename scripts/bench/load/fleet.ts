import { setTimeout as sleep } from "node:timers/promises";
import { PLAIN_LINES } from "./framing.ts";
import { Ledger, Misdelivery } from "./ledger.ts";
import { LoadClient, PATIENCE_MS } from "./load_client.ts";
import { upgradeToWebSocket, WEB_SOCKET_FRAMES } from "./web_socket.ts";

/** All load goes here, and nothing can name another address. */
export const LOOPBACK = "127.0.0.1";

export interface Door {
  readonly port: number;
  /** For a TLS port: the certificate to trust, in PEM. */
  readonly certificate?: string;
  readonly webSocket?: boolean;
}

/** A connection to a door, with TLS if it has a certificate. */
export async function dial({ port, certificate }: Door): Promise<Deno.Conn> {
  const socket = await Deno.connect({ hostname: LOOPBACK, port });
  socket.setNoDelay(true);
  if (!certificate) return socket;
  return await Deno.startTls(socket, { hostname: LOOPBACK, caCerts: [certificate] });
}

/** The honest clients of one run. The first failure of any ends them all, and every wait. */
export class Fleet implements Disposable {
  readonly ledger = new Ledger();
  /** If set, it hears of each client that loses its connection, and the run goes on. */
  onDrop?: (client: LoadClient, failure: Error) => void;
  readonly #clients = new Set<LoadClient>();
  readonly #watch = setInterval(() => this.#checkForLoss(), 1000);
  #ended?: Error;

  get size(): number {
    return this.#clients.size;
  }

  /** Changes whenever a client gets something. */
  get reads(): number {
    return this.#clients.values().reduce((sum, { reads }) => sum + reads, 0);
  }

  /** How often the present clients have written. */
  get writes(): number {
    return this.#clients.values().reduce((sum, { writes }) => sum + writes, 0);
  }

  async connect(door: Door, nick: string): Promise<LoadClient> {
    const conn = await dial(door);
    if (door.webSocket) await upgradeToWebSocket(conn, `${LOOPBACK}:${door.port}`);
    const framing = door.webSocket ? WEB_SOCKET_FRAMES : PLAIN_LINES;
    const client: LoadClient = new LoadClient(nick, conn, framing, (failure) => {
      this.#clients.delete(client);
      if (!failure) return;
      if (this.onDrop && !(failure.cause instanceof Misdelivery)) this.onDrop(client, failure);
      else this.fail(failure);
    });
    this.#clients.add(client);
    if (this.#ended) client.close(this.#ended);
    return client;
  }

  /** Throws once the run has failed or ended. */
  check(): void {
    if (this.#ended) throw this.#ended;
  }

  async pause(ms: number): Promise<void> {
    const end = performance.now() + ms;
    do {
      await sleep(Math.max(0, Math.min(end - performance.now(), 100)));
      this.check();
    } while (performance.now() < end - 1);
  }

  async until(what: string, condition: () => boolean, patienceMs = PATIENCE_MS): Promise<void> {
    const deadline = performance.now() + patienceMs;
    while (!condition()) {
      if (performance.now() > deadline) throw new Error(`Waited in vain for ${what}`);
      await this.pause(10);
    }
    this.check();
  }

  fail(reason: Error): void {
    this.#ended ??= reason;
    clearInterval(this.#watch);
    for (const client of this.#clients) client.close(this.#ended);
  }

  [Symbol.dispose](): void {
    this.fail(new Error("The run has ended"));
  }

  #checkForLoss(): void {
    const loss = this.ledger.lostBefore(performance.now() - PATIENCE_MS);
    if (loss) this.fail(new Error(loss));
  }
}
