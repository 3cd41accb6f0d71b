import type { Text } from "../../protocol/bytes.ts";
import type { Database, Driver, Read } from "../database.ts";
import { sql } from "../sql.ts";
import { StoreError } from "../store_error.ts";
import { type Request, type Response, WORKER_NAME, WORKER_URL } from "./worker.ts";

const WATCH_MS = 1000;

/** Starts the worker in which all of SQLite's work is done. */
export async function loadSqlite(path: Text, reusable: boolean): Promise<Driver> {
  const worker = new Worker(WORKER_URL, { type: "module", name: WORKER_NAME });
  const waiting: PromiseWithResolvers<unknown>[] = [];
  let ended: StoreError | undefined;

  function nextResponse<T>(): Promise<T> {
    const response = Promise.withResolvers<unknown>();
    waiting.push(response);
    return response.promise as Promise<T>;
  }

  function call<T>(method: Request["method"], ...args: unknown[]): Promise<T> {
    if (ended) return Promise.reject(ended);
    worker.postMessage({ method, args } satisfies Request);
    return nextResponse();
  }

  function end(reason: string, cause?: unknown): void {
    ended ??= new StoreError(reason, { cause });
    worker.terminate();
    for (const response of waiting.splice(0)) response.reject(ended);
  }

  function release(): void {
    if (!reusable) end("the store is closed");
  }

  worker.onmessage = ({ data: { result, error } }: MessageEvent<Response>) => {
    if (error === undefined) waiting.shift()?.resolve(result);
    else waiting.shift()?.reject(new StoreError(error));
  };
  worker.onerror = (event) => {
    event.preventDefault();
    end(`the SQLite worker failed: ${event.message}`, event.error);
  };
  await nextResponse();

  let watcher: ReturnType<typeof setInterval> | undefined;
  const read: Read = (query) => call("read", query);
  const database: Database = {
    dialect: "sqlite",
    read,
    write: (statements) => call("write", statements),
    scrub: () => call("checkpoint"),
    async snapshot(work) {
      await read(sql`BEGIN`);
      try {
        return await work(read);
      } finally {
        await read(sql`ROLLBACK`);
      }
    },
    async listen(_, onGap) {
      let known = await call<number>("othersVersion");
      const check = async () => {
        const version = await call<number>("othersVersion").catch(() => known);
        if (version !== known && watcher !== undefined) onGap();
        known = version;
      };
      watcher = setInterval(check, WATCH_MS);
    },
    async close() {
      clearInterval(watcher);
      watcher = undefined;
      if (!ended) await call("close").finally(release);
    },
  };
  return {
    async open(mode) {
      try {
        await call("open", path, mode);
        return database;
      } catch (error) {
        await database.close();
        throw error;
      }
    },
    discard: release,
  };
}
