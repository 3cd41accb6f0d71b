import type { Connection } from "../../net/lines/connection.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { writeLine } from "../link.ts";
import { LinkError } from "../link_error.ts";

/** A link in the making, from the dialling or the peer's SERVER to the end of the handshake. */
export class Attempt {
  readonly outgoing: boolean;
  readonly started: number;
  /** Undefined while dialling. */
  connection: Connection | undefined;
  readonly #controller = new AbortController();

  constructor(started: number, connection?: Connection) {
    this.started = started;
    this.outgoing = connection === undefined;
    this.connection = connection;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Tells the peer why, and makes whatever the attempt is waiting for fail. */
  abandon(reason: ByteString): void {
    if (this.signal.aborted) return;
    this.#controller.abort(new LinkError(reason));
    if (!this.connection) return;
    writeLine(this.connection, { command: "ERROR", params: [reason] });
    void this.connection.close();
  }
}
