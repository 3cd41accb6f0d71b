import type { Transport } from "../stream.ts";
import { LineReader } from "./line_reader.ts";
import { SendQueue } from "./send_queue.ts";

/** How long a closing connection may take to read its last lines. */
export const FAREWELL_MS = 2000;

/** A transport that carries lines, for a client or for a link. */
export class Connection {
  /** Replaced where a gateway describes the user's own end. The stream stays the same. */
  transport: Transport;
  readonly reader: LineReader;
  readonly queue: SendQueue;
  /** In milliseconds since 1970. */
  readonly opened: number;
  #closing: Promise<void> | undefined;

  constructor(transport: Transport, opened: number) {
    this.opened = opened;
    this.transport = transport;
    this.reader = new LineReader(transport.stream);
    this.queue = new SendQueue(transport.stream);
  }

  /** Writes what is queued, for a short while at most, and closes. Never rejects. */
  close(): Promise<void> {
    return this.#closing ??= this.#drainAndClose();
  }

  async #drainAndClose(): Promise<void> {
    const deadline = setTimeout(() => this.queue.close(), FAREWELL_MS);
    await this.queue.drained();
    clearTimeout(deadline);
    this.queue.close();
    try {
      this.queue.stream.close();
    } catch {
      // The peer's reset has closed it already.
    }
  }
}
