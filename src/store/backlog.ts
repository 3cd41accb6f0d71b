import type { HistoryEntry } from "./history_entry.ts";
import { insertEntries } from "./insert_entries.ts";
import type { Sql } from "./sql.ts";
import type { Alerts, WatchedDatabase } from "./watched_database.ts";

/**
 * The time in which an entry is to be on disk, waiting and writing together. The manual promises
 * 250 ms.
 */
const TARGET_MS = 200;
const RETRY_MS = 1000;
export const ENTRIES_PER_WRITE = 2000;
export const MAX_BYTES = 32 * 1024 * 1024;
export const MAX_CHANGES = 50_000;

/** Roughly the memory that an entry holds while it waits. */
const weigh = (entry: HistoryEntry): number => entry.payload.length + 256;

/**
 * The queue of writes that nobody waits for. They are made in batches, and are kept and tried again
 * while the database fails.
 */
export class Backlog {
  readonly #entries: HistoryEntry[] = [];
  readonly #changes = new Map<string, Sql>();
  #bytes = 0;
  #dropped = 0;
  /**
   * How long entries gather before a write: the target, less the time that the last write took.
   * Much of a write's cost is fixed, so large batches are cheaper.
   */
  #delay = TARGET_MS / 2;
  #timer?: ReturnType<typeof setTimeout>;
  #running?: Promise<void>;
  #next?: Promise<void>;
  #closed = false;

  constructor(private readonly database: WatchedDatabase, private readonly alerts: Alerts) {}

  get size(): number {
    return this.#entries.length + this.#changes.size;
  }

  add(entry: HistoryEntry): void {
    if (this.#bytes + weigh(entry) > MAX_BYTES) return this.#drop();
    this.#bytes += weigh(entry);
    // A full batch is written at once, because waiting can't make it any larger.
    if (this.#entries.push(entry) === ENTRIES_PER_WRITE) queueMicrotask(() => this.#writeNow());
    else this.#schedule(this.#delay);
  }

  /**
   * Queues a statement, to run after the entries added so far. It replaces a waiting one with the
   * same key. False if the backlog is full, and has dropped it.
   */
  change(key: string, statement: Sql): boolean {
    if (!this.#changes.delete(key) && this.#changes.size >= MAX_CHANGES) {
      this.#drop();
      return false;
    }
    this.#changes.set(key, statement);
    this.#schedule(this.#delay);
    return true;
  }

  /** Resolves once all that was added before the call is durable. */
  flush(): Promise<void> {
    if (this.size === 0) return Promise.resolve();
    if (!this.#running) {
      return this.#running = this.#write().finally(() => this.#running = undefined);
    }
    return this.#next ??= this.#running.finally(() => this.#next = undefined)
      .then(() => this.flush());
  }

  /** Writes what is left, or says how much was lost. */
  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.flush().catch(() =>
      this.alerts.error(`The store lost ${this.size + this.#dropped} writes that were waiting.`)
    );
  }

  async #write(): Promise<void> {
    const start = performance.now();
    const changes = [...this.#changes];
    for (let left = this.#entries.length; left > 0; left -= ENTRIES_PER_WRITE) {
      const batch = this.#entries.slice(0, Math.min(left, ENTRIES_PER_WRITE));
      await this.database.write(insertEntries(batch));
      this.#entries.splice(0, batch.length);
      for (const entry of batch) this.#bytes -= weigh(entry);
    }
    if (changes.length > 0) await this.database.write(changes.map(([, statement]) => statement));
    for (const [key, statement] of changes) {
      if (this.#changes.get(key) === statement) this.#changes.delete(key);
    }
    this.#delay = Math.max(0, TARGET_MS - (performance.now() - start));
    if (this.#dropped > 0) {
      this.alerts.error(`The store dropped ${this.#dropped} writes while its backlog was full.`);
      this.#dropped = 0;
    }
  }

  #schedule(delay: number): void {
    if (!this.#closed) this.#timer ??= setTimeout(() => this.#writeNow(), delay);
  }

  #writeNow(): void {
    if (this.#closed) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    // The operators have been told of the failure already.
    this.flush().catch(() => this.#schedule(RETRY_MS));
  }

  #drop(): void {
    if (this.#dropped++ === 0) {
      this.alerts.error("The store's backlog is full: new history is being dropped.");
    }
  }
}
