import { setTimeout as sleep } from "node:timers/promises";
import { Ledger } from "./ledger.ts";
import { LoadClient, PATIENCE_MS } from "./load_client.ts";

/** All load goes here, and nothing can name another address. */
export const LOOPBACK = "127.0.0.1";

export interface Door {
  readonly port: number;
  /** For a TLS port: the certificate to trust, in PEM. */
  readonly certificate?: string;
}

/** The honest clients of one run. The first failure of any ends them all, and every wait. */
export class Fleet implements Disposable {
  readonly ledger = new Ledger();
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

  async connect({ port, certificate }: Door, nick: string): Promise<LoadClient> {
    const socket = await Deno.connect({ hostname: LOOPBACK, port });
    socket.setNoDelay(true);
    const conn = certificate
      ? await Deno.startTls(socket, { hostname: LOOPBACK, caCerts: [certificate] })
      : socket;
    const client: LoadClient = new LoadClient(nick, conn, (failure) => {
      this.#clients.delete(client);
      if (failure) this.fail(failure);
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
