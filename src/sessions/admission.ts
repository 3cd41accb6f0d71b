import type { Ircd } from "../commands/ircd.ts";
import { classOf, connectionsAllowed } from "../config/class_of.ts";
import type { Config } from "../config/config.ts";
import { DEFAULT_SEND_QUEUE_BYTES } from "../net/lines/send_queue.ts";
import { toText } from "../protocol/bytes.ts";
import { refuse } from "./refuse.ts";
import type { Session } from "./session.ts";

/** Turns a client away if its address has all the connections that it may have. */
export function refuseCrowdedAddress(ircd: Ircd, session: Session): void {
  const { sessions, config } = ircd;
  const others = sessions.countFrom(session.address) - (sessions.all.has(session) ? 1 : 0);
  if (others < connectionsAllowed(config, session.address)) return;
  const farewell = "Connection refused, too many connections from your IP address";
  const name = classOf(config, session.address)?.name;
  const cause = `too many connections from this address${name ? ` in class ${toText(name)}` : ""}`;
  refuse(ircd, session, cause, farewell, "address_limit");
}

/** For a new session, a new address and a new configuration. */
export function applyClass(config: Config, session: Session): void {
  const found = classOf(config, session.address);
  session.queue.limit = found?.sendQ ?? DEFAULT_SEND_QUEUE_BYTES;
  session.throttle.classCap = found?.maxPenaltyTime;
}

/** An address that may have any number of connections gains nothing by reconnecting. */
export function inheritDelays({ sessions, config }: Ircd, session: Session): void {
  if (connectionsAllowed(config, session.address) < Infinity) sessions.debts.charge(session);
}
