// @ts-types="@types/pg"
import pg from "pg";
import { toOctets } from "../../protocol/bytes.ts";
import type { Database, Read, Row } from "../database.ts";
import type { Sql } from "../sql.ts";
import { StoreError } from "../store_error.ts";
import { NOTICE_CHANNEL, NoticeListener } from "./notice_listener.ts";

const POOL_SIZE = 4;

/**
 * Begins a write and takes a lock, so that there is one writer at a time, as in SQLite. The same
 * queries are then safe on both, and can't deadlock.
 */
const BEGIN_WRITE = "BEGIN; SELECT pg_advisory_xact_lock(hashtext('denircd'))";
const BEGIN_SNAPSHOT = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET LOCAL idle_in_transaction_session_timeout = 0`;

async function run<T>(client: pg.PoolClient, { text, values }: Sql): Promise<T[]> {
  let count = 0;
  const result = await client.query(
    text.replaceAll("?", () => `$${++count}`),
    values.map((value) => typeof value === "string" ? toOctets(value) : value),
  );
  return result.rows;
}

export class PostgresDatabase implements Database {
  readonly dialect = "postgres";
  readonly #config: pg.ClientConfig;
  readonly #pool: pg.Pool;
  #listener?: NoticeListener;
  /** Keeps writes in the order asked, and keeps them from filling the pool while they wait. */
  #lastWrite: Promise<unknown> = Promise.resolve();
  #outage?: { readonly error: StoreError };

  constructor(config: pg.ClientConfig) {
    this.#config = config;
    this.#pool = new pg.Pool({ ...config, max: POOL_SIZE, idleTimeoutMillis: 0 });
    // The pool replaces a broken connection, and a query that it breaks fails by itself.
    this.#pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  }

  readonly read: Read = (query) => this.#withClient((client) => run(client, query));

  write(statements: readonly Sql[], notice?: string): Promise<Row[][]> {
    const outage = this.#outage;
    const result = this.#lastWrite.then(() => {
      // Writes that were waiting when one failed fail with it, rather than each waiting for a
      // timeout of its own.
      if (this.#outage && this.#outage !== outage) throw this.#outage.error;
      return this.#commit(statements, notice).catch((error) => {
        this.#outage = { error };
        throw error;
      });
    });
    this.#lastWrite = result.catch(() => {});
    return result;
  }

  snapshot<T>(work: (read: Read) => Promise<T>): Promise<T> {
    return this.#transaction(BEGIN_SNAPSHOT, (client) => work((query) => run(client, query)));
  }

  listen(onNotice: (notice: string) => void, onGap: () => void): Promise<void> {
    this.#listener = new NoticeListener(this.#config, onNotice, onGap);
    return this.#listener.connect();
  }

  async close(): Promise<void> {
    await this.#lastWrite;
    await Promise.all([this.#listener?.close(), this.#pool.end()]);
  }

  #commit(statements: readonly Sql[], notice?: string): Promise<Row[][]> {
    return this.#transaction(BEGIN_WRITE, async (client) => {
      const results: Row[][] = [];
      for (const statement of statements) results.push(await run(client, statement));
      if (notice) await client.query("SELECT pg_notify($1, $2)", [NOTICE_CHANNEL, notice]);
      return results;
    });
  }

  #transaction<T>(begin: string, work: (client: pg.PoolClient) => Promise<T>): Promise<T> {
    return this.#withClient(async (client) => {
      await client.query(begin);
      const result = await work(client);
      await client.query("COMMIT");
      return result;
    });
  }

  async #withClient<T>(work: (client: pg.PoolClient) => Promise<T>): Promise<T> {
    let client: pg.PoolClient | undefined;
    try {
      client = await this.#pool.connect();
      const result = await work(client);
      client.release();
      return result;
    } catch (error) {
      // Closing the connection also rolls back its transaction.
      client?.release(true);
      throw StoreError.from(error);
    }
  }
}
