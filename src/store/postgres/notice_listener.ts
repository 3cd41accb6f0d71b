// @ts-types="@types/pg"
import pg from "pg";
import { StoreError } from "../store_error.ts";

export const NOTICE_CHANNEL = "denircd";
const RETRY_MS = 1000;

/** A connection that waits for notifications, and comes back after it breaks. */
export class NoticeListener {
  #client?: pg.Client;
  #retry?: ReturnType<typeof setTimeout>;
  #closed = false;

  constructor(
    private readonly config: pg.ClientConfig,
    private readonly onNotice: (notice: string) => void,
    private readonly onGap: () => void,
  ) {}

  async connect(): Promise<void> {
    const client = this.#client = new pg.Client(this.config);
    client.on("error", () => client.end());
    client.on("notification", ({ payload }) => this.onNotice(payload ?? ""));
    try {
      await client.connect();
      await client.query(`LISTEN ${NOTICE_CHANNEL}`);
    } catch (error) {
      await client.end();
      throw StoreError.from(error);
    }
    client.once("end", () => this.#reconnect());
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    await this.#client?.end();
  }

  #reconnect(): void {
    if (this.#closed) return;
    this.#retry = setTimeout(
      () => this.connect().then(this.onGap, () => this.#reconnect()),
      RETRY_MS,
    );
  }
}
