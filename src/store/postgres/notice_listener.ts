// @ts-types="@types/pg"
import type pg from "pg";
import { StoreError } from "../store_error.ts";
import { type Connector, hangUp, TIMEOUT_MS } from "./connector.ts";

export const NOTICE_CHANNEL = "denircd";
const RETRY_MS = 1000;

/** What a `NoticeListener` reports. */
interface NoticeEvents {
  onNotice(notice: string): void;
  /** The connection is back, and notices may have been missed. */
  onGap(): void;
  /** The connection stopped answering, without being closed. */
  onSilence(): void;
}

/**
 * A connection that waits for notifications, and comes back after it breaks. It repeats its LISTEN
 * as a heartbeat: behind a proxy or a firewall a dead connection looks just like a quiet one.
 */
export class NoticeListener {
  #client?: pg.Client;
  /** Of the next heartbeat, or the next attempt to connect. */
  #timer?: ReturnType<typeof setTimeout>;
  #closed = false;

  constructor(private readonly connector: Connector, private readonly events: NoticeEvents) {}

  async connect(): Promise<void> {
    try {
      const client = this.#client = await this.connector.connect();
      if (this.#closed) throw new Error("the store is closed");
      client.on("notification", ({ payload }) => this.events.onNotice(payload ?? ""));
      await this.#listen(client);
      client.once("end", () => this.#reconnect());
    } catch (error) {
      if (this.#client) await hangUp(this.#client);
      throw StoreError.from(error);
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    if (this.#client) await hangUp(this.#client);
  }

  async #listen(client: pg.Client): Promise<void> {
    const deadline = setTimeout(() => {
      this.events.onSilence();
      void hangUp(client);
    }, TIMEOUT_MS);
    await client.query(`LISTEN ${NOTICE_CHANNEL}`).finally(() => clearTimeout(deadline));
    this.#schedule(TIMEOUT_MS, () => this.#listen(client).catch(() => hangUp(client)));
  }

  #reconnect(): void {
    this.#schedule(RETRY_MS, () => this.connect().then(this.events.onGap, () => this.#reconnect()));
  }

  #schedule(ms: number, step: () => void): void {
    clearTimeout(this.#timer);
    if (!this.#closed) this.#timer = setTimeout(step, ms);
  }
}
