import type { Log } from "../log/log.ts";
import type { Database, Read, Row } from "./database.ts";
import type { Notice } from "./notice.ts";
import { randomToken } from "./secrets.ts";
import type { Sql } from "./sql.ts";
import { StoreError } from "./store_error.ts";

export const MAX_PENDING = 20_000;

/** Told once when the store begins to fail or to drop history, and once when that is over. */
export type Alerts = Pick<Log, "error" | "notice">;

/**
 * A database with a watch on it: it limits the waiting requests, alerts the operators when it
 * fails, and passes notices to and from other servers.
 */
export class WatchedDatabase {
  readonly listeners = new Set<(notice: Notice) => void>();
  readonly #id = randomToken();
  #pending = 0;
  /**
   * What is failing. Reads still work on a full disk, so only a successful write ends a failure to
   * write.
   */
  #failing?: "read" | "write";

  constructor(private readonly database: Database, private readonly alerts: Alerts) {}

  get healthy(): boolean {
    return this.#failing === undefined;
  }

  readonly read: Read = (query) => this.#watch("read", () => this.database.read(query));

  write(statements: readonly Sql[], notice?: Notice): Promise<Row[][]> {
    const text = notice && btoa(JSON.stringify([this.#id, notice]));
    return this.#watch("write", () => this.database.write(statements, text));
  }

  async listen(): Promise<void> {
    await this.database.listen((text) => {
      const [sender, notice] = decodeNotice(text);
      if (sender !== this.#id) this.#publish(notice);
    }, () => this.#publish({ kind: "gap" }));
  }

  #publish(notice: Notice): void {
    for (const listener of this.listeners) listener(notice);
  }

  async #watch<T>(kind: "read" | "write", request: () => Promise<T>): Promise<T> {
    if (this.#pending >= MAX_PENDING) throw new StoreError("too many requests are waiting");
    this.#pending++;
    try {
      const result = await request();
      if (this.#failing === "read" || this.#failing === kind) {
        this.#failing = undefined;
        this.alerts.notice("The store works again.");
      }
      return result;
    } catch (error) {
      const wasHealthy = this.healthy;
      if (this.#failing !== "write") this.#failing = kind;
      if (wasHealthy) this.alerts.error(`The store is failing: ${StoreError.from(error).message}`);
      throw error;
    } finally {
      this.#pending--;
    }
  }
}

/**
 * Reads a notice. Any user of the database can send one, so an unreadable one counts as a missed
 * notice.
 */
function decodeNotice(text: string): [sender: string, notice: Notice] {
  try {
    const [sender, notice] = JSON.parse(atob(text));
    return [sender, { ...notice }];
  } catch {
    return ["", { kind: "gap" }];
  }
}
