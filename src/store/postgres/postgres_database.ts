// @ts-types="@types/pg"
import type pg from "pg";
import { readPostgresUrl } from "../../config/postgres_url.ts";
import { type Text, toOctets } from "../../protocol/bytes.ts";
import type { Database, Driver, Read, Row } from "../database.ts";
import type { Sql } from "../sql.ts";
import { StoreError } from "../store_error.ts";
import { Connector } from "./connector.ts";
import { NOTICE_CHANNEL, NoticeListener } from "./notice_listener.ts";
import { Pool } from "./pool.ts";

/**
 * Begins a write and takes a lock, so that there is one writer at a time, as in SQLite. The same
 * queries are then safe on both, and can't deadlock.
 *
 * Two of the server's defaults are overridden. At a stricter isolation the view would date from
 * before the wait for the lock, and miss the last writer's rows. And with `synchronous_commit` off,
 * a crash would lose what has been confirmed; any other value is durable, and stays.
 */
const BEGIN_WRITE = `BEGIN ISOLATION LEVEL READ COMMITTED;
  SELECT set_config('synchronous_commit', 'on', true)
    WHERE current_setting('synchronous_commit') = 'off';
  SELECT pg_advisory_xact_lock(hashtext('denircd'))`;
const BEGIN_SNAPSHOT = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET LOCAL idle_in_transaction_session_timeout = 0`;

async function run<T>(client: pg.Client, { text, values }: Sql): Promise<T[]> {
  let count = 0;
  const result = await client.query(
    text.replaceAll("?", () => `$${++count}`),
    values.map((value) => typeof value === "string" ? toOctets(value) : value),
  );
  return result.rows;
}

class PostgresDatabase implements Database {
  readonly dialect = "postgres";
  readonly #connector: Connector;
  readonly #pool: Pool;
  #listener?: NoticeListener;
  /** Keeps writes in the order asked, and keeps them from filling the pool while they wait. */
  #lastWrite: Promise<unknown> = Promise.resolve();
  #outage?: { readonly error: StoreError };

  constructor(connector: Connector) {
    this.#connector = connector;
    this.#pool = new Pool(connector);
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
    const onSilence = () => void this.#pool.dropIdle();
    this.#listener = new NoticeListener(this.#connector, { onNotice, onGap, onSilence });
    return this.#listener.connect();
  }

  async close(): Promise<void> {
    await this.#lastWrite;
    await Promise.all([this.#listener?.close(), this.#pool.close()]);
  }

  #commit(statements: readonly Sql[], notice?: string): Promise<Row[][]> {
    return this.#transaction(BEGIN_WRITE, async (client) => {
      const results: Row[][] = [];
      for (const statement of statements) results.push(await run(client, statement));
      if (notice) await client.query("SELECT pg_notify($1, $2)", [NOTICE_CHANNEL, notice]);
      return results;
    });
  }

  #transaction<T>(begin: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
    return this.#withClient(async (client) => {
      await client.query(begin);
      const result = await work(client);
      await client.query("COMMIT");
      return result;
    });
  }

  async #withClient<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    try {
      return await this.#pool.use(work);
    } catch (error) {
      throw StoreError.from(error);
    }
  }
}

/** Reads the URL, and the certificate files that it names, while they can still be reached. */
export async function loadPostgres(url: Text): Promise<Driver> {
  const connector = await Connector.load(readPostgresUrl(url, (name) => Deno.env.get(name)));
  return { open: () => Promise.resolve(new PostgresDatabase(connector)), discard() {} };
}
