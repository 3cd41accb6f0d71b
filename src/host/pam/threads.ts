import { hasLibc } from "../libc.ts";
import type { Attempt, PamResult } from "./libpam.ts";
import type { Request, Response } from "./worker.ts";

/** The size of the thread pool that the runtime gives each worker. */
const THREADS_PER_WORKER = 32;
const MAX_WORKERS = 8;

/** How many calls may be inside the modules at once, those that hang included. */
export const MAX_CALLS = THREADS_PER_WORKER * MAX_WORKERS;

/** One worker, and the calls that it has not answered. */
class PamWorker {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #waiting = new Map<number, PromiseWithResolvers<PamResult>>();
  /** Rejects if the worker or libpam can't be loaded. */
  readonly ready: Promise<unknown> = this.#expect(0);
  calls = 0;
  #lastId = 0;

  constructor() {
    this.#worker.onmessage = ({ data: { id, result, error } }: MessageEvent<Response>) => {
      if (error === undefined) this.#waiting.get(id)?.resolve(result!);
      else this.#waiting.get(id)?.reject(new Error(error));
      this.#waiting.delete(id);
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      for (const { reject } of this.#waiting.values()) reject(new Error(event.message));
      this.end();
    };
    workers.push(this);
    this.ready.catch(() => this.end());
  }

  async run(attempt: Attempt): Promise<PamResult> {
    this.calls++;
    try {
      await this.ready;
      const id = ++this.#lastId;
      this.#worker.postMessage({ id, attempt } satisfies Request);
      return await this.#expect(id);
    } finally {
      // The first stays, since after a chroot another may not be loadable.
      if (--this.calls === 0 && this !== workers[0]) this.end();
    }
  }

  end(): void {
    workers = workers.filter((worker) => worker !== this);
    this.#worker.terminate();
  }

  #expect(id: number): Promise<PamResult> {
    const response = Promise.withResolvers<PamResult>();
    this.#waiting.set(id, response);
    return response.promise;
  }
}

/**
 * A call that hangs in a module can't be ended, and keeps its thread. So calls run in workers, whose
 * threads are not those that files and hashing need, and a full worker is joined by another.
 */
let workers: PamWorker[] = [];

/** Loads libpam in the first worker, or throws. */
export async function startPamThreads(): Promise<void> {
  if (!hasLibc) throw new Error(`PAM is not available on ${Deno.build.os}`);
  await (workers[0] ?? new PamWorker()).ready;
}

/** Runs an attempt on a thread of its own. It throws if none is left. */
export function runOnThread(attempt: Attempt): Promise<PamResult> {
  const free = workers.find(({ calls }) => calls < THREADS_PER_WORKER);
  if (!free && workers.length >= MAX_WORKERS) throw new Error(`${MAX_CALLS} calls hang`);
  return (free ?? new PamWorker()).run(attempt);
}
