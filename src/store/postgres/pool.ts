// @ts-types="@types/pg"
import type pg from "pg";
import { type Connector, hangUp, TIMEOUT_MS } from "./connector.ts";

/** How many connections serve queries. */
const POOL_SIZE = 4;

/**
 * Lends out a few connections. The driver's own pool can't be used: it makes each connection in one
 * attempt, and `sslmode=prefer` may take two.
 */
export class Pool {
  readonly #idle = new Set<pg.Client>();
  /** Each starts a request that waits for its turn. Oldest first. */
  readonly #waiting = new Set<() => void>();
  readonly #requests = new Set<Promise<unknown>>();
  #running = 0;
  #closed = false;

  constructor(private readonly connector: Connector) {}

  /** Runs `work` on a connection of its own. If it fails, its transaction is rolled back. */
  use<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    if (this.#closed) return Promise.reject(new Error("the store is closed"));
    const request = this.#takeTurn().then(() => this.#run(work).finally(() => this.#passTurn()));
    const forget = () => this.#requests.delete(request);
    this.#requests.add(request);
    request.then(forget, forget);
    return request;
  }

  /** Ends the idle connections. When one connection has gone silent, the others likely have too. */
  async dropIdle(): Promise<void> {
    const idle = [...this.#idle];
    this.#idle.clear();
    await Promise.all(idle.map(hangUp));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled(this.#requests);
    await this.dropIdle();
  }

  async #run<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    const [idle] = this.#idle;
    const client = idle ?? await this.#connect();
    this.#idle.delete(client);
    try {
      const result = await work(client);
      if (!client.connection.stream.destroyed) this.#idle.add(client);
      return result;
    } catch (error) {
      void hangUp(client);
      throw error;
    }
  }

  async #connect(): Promise<pg.Client> {
    const client = await this.connector.connect();
    const forget = () => this.#idle.delete(client);
    return client.on("error", forget).on("end", forget);
  }

  async #takeTurn(): Promise<void> {
    if (this.#running < POOL_SIZE) return void this.#running++;
    await new Promise<void>((resolve, reject) => {
      const start = () => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(start);
        reject(new Error("Timeout while waiting for a connection"));
      }, TIMEOUT_MS);
      this.#waiting.add(start);
    });
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    if (!next) return void this.#running--;
    this.#waiting.delete(next);
    next();
  }
}
