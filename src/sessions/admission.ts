import { classOf, type Config, connectionsAllowed } from "../config/config.ts";
import { DEFAULT_SEND_QUEUE_BYTES } from "../net/lines/send_queue.ts";
import { toText } from "../protocol/bytes.ts";
import { refuse } from "./refuse.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";

/** Turns a client away if its address has all the connections that it may have. */
export function refuseCrowdedAddress(host: SessionHost, session: Session): void {
  const { sessions, config } = host;
  const others = sessions.countFrom(session.address) - (sessions.all.has(session) ? 1 : 0);
  if (others < connectionsAllowed(config, session.address)) return;
  const farewell = "Connection refused, too many connections from your IP address";
  const name = classOf(config, session.address)?.name;
  const cause = `too many connections from this address${name ? ` in class ${toText(name)}` : ""}`;
  refuse(host, session, cause, farewell, "address_limit");
}

/**
 * Gives a session the limits of its [Class]: when it connects, when WEBIRC changes its address, and
 * at a reload.
 */
export function applyClass(config: Config, session: Session): void {
  const found = classOf(config, session.address);
  session.queue.limit = found?.sendQ ?? DEFAULT_SEND_QUEUE_BYTES;
  session.throttle.classCap = found?.maxPenaltyTime;
}

/**
 * Gives a new session the penalties that earlier connections from its address left unserved. An
 * address with no limit on connections is spared, because it could open another one anyway.
 */
export function inheritPenalties({ sessions, config }: SessionHost, session: Session): void {
  if (connectionsAllowed(config, session.address) < Infinity) {
    sessions.leftoverPenalties.charge(session);
  }
}
