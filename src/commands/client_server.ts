import { Connection } from "../net/lines/connection.ts";
import { UnendedLineError, UnexpectedTlsError } from "../net/lines/line_reader.ts";
import { QUEUE_FULL } from "../net/lines/send_queue.ts";
import type { Transport } from "../net/stream.ts";
import { USER_MODE } from "../protocol/modes.ts";
import { applyClass, inheritPenalties, refuseCrowdedAddress } from "../sessions/admission.ts";
import { disconnect, drop } from "../sessions/disconnect.ts";
import { type LookupServers, startLookups } from "../sessions/lookups.ts";
import { refuse } from "../sessions/refuse.ts";
import { Session } from "../sessions/session.ts";
import type { Ircd } from "./ircd.ts";
import { route } from "./route.ts";
import { screenConnection } from "./screening.ts";

/** Reads and routes the lines of every client. */
export class ClientServer {
  readonly #ircd: Ircd;
  readonly #lookupServers: LookupServers;
  /** How many connections are open. A promise for each would cost memory. */
  #open = 0;
  #onAllClosed: (() => void) | undefined;

  constructor(ircd: Ircd, lookupServers: LookupServers) {
    this.#ircd = ircd;
    this.#lookupServers = lookupServers;
  }

  accept(transport: Transport): void {
    const ircd = this.#ircd;
    const session = new Session(new Connection(transport, ircd.clock.now()), ircd.clock);
    session.queue.onFailure = (reason) =>
      drop(ircd, session, reason === QUEUE_FULL ? "send_queue" : "socket_error", reason);
    applyClass(ircd.config, session);
    session.setUtf8Only(ircd.config.options.utf8Only);
    inheritPenalties(ircd, session);
    if (admit(ircd, session)) {
      session.registration!.lookups = startLookups(session, ircd.config, this.#lookupServers);
    }
    void this.#serve(ircd, session);
  }

  /** Resolves once every connection has closed. Call it only after the listeners have stopped. */
  allClosed(): Promise<void> {
    return new Promise((resolve) => this.#open === 0 ? resolve() : this.#onAllClosed = resolve);
  }

  async #serve(ircd: Ircd, session: Session): Promise<void> {
    this.#open++;
    try {
      reading: for await (const lines of session.connection.reader) {
        for (let line = lines.shift(); line !== undefined; line = lines.shift()) {
          const wait = throttle(ircd, session);
          if (wait) await wait;
          if (session.catchingUp) await session.catchingUp;
          if (session.closed) break reading;
          const pending = route(ircd, session, line);
          if (pending) await pending;
        }
      }
      disconnect(ircd, session, "Client closed connection");
    } catch (error) {
      if (error instanceof UnendedLineError) drop(ircd, session, "long_line", error.message);
      else if (error instanceof UnexpectedTlsError) dropTlsClient(ircd, session, error);
      else drop(ircd, session, "socket_error", "Read error");
    }
    await session.connection.close();
    if (--this.#open === 0) this.#onAllClosed?.();
  }
}

/** The log line doesn't say "Refused", so that fail2ban spares a user with a wrong setting. */
function dropTlsClient(ircd: Ircd, session: Session, { message }: UnexpectedTlsError): void {
  ircd.log.info(`Dropped ${session.address}: TLS on a plain port`);
  drop(ircd, session, "socket_error", message);
}

function admit(ircd: Ircd, session: Session): boolean {
  const { sessions, config: { limits } } = ircd;
  if (sessions.connections >= (limits.maxConnections || Infinity)) {
    refuse(ircd, session, "too many connections", "Connection limit reached", "connection_limit");
  } else {
    refuseCrowdedAddress(ircd, session);
    screenConnection(ircd, session);
  }
  if (!session.closed) sessions.add(session);
  return !session.closed;
}

function throttle({ clock, config, live }: Ircd, session: Session): Promise<void> | undefined {
  const now = session.lastHeard = clock.now();
  if (session.throttle.maxPenaltyTime(config) === 0 || session.closed) return undefined;
  return session.throttle.admit(
    now,
    session.userIn(live.network())?.modes.includes(USER_MODE.noThrottle) ?? false,
  );
}
