import type { Ircd } from "../ircd.ts";
import { refuse } from "./disconnect.ts";
import type { Session } from "./session.ts";

/** Turns a client away if its address has all the connections that it may have. */
export function refuseCrowdedAddress(ircd: Ircd, session: Session): void {
  const { sessions, config: { limits } } = ircd;
  const others = sessions.countFrom(session.address) - (sessions.all.has(session) ? 1 : 0);
  if (others < (limits.maxConnectionsIP || Infinity)) return;
  const farewell = "Connection refused, too many connections from your IP address";
  refuse(ircd, session, "too many connections from this address", farewell);
}
