import type { ByteString } from "../protocol/bytes.ts";
import { drop } from "./disconnect.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";
import type { DropReason } from "./usage.ts";

/** Turns away a client that hasn't registered. */
export function refuse(
  host: SessionHost,
  session: Session,
  cause: string,
  farewell: ByteString,
  why: DropReason = "refused",
): void {
  logRefusal(host, session, cause);
  drop(host, session, why, farewell);
}

/**
 * Turns away a client whose password can't be checked just now. The log line doesn't say "Refused",
 * so that fail2ban spares an honest user.
 */
export function refuseBusy(host: SessionHost, session: Session): void {
  host.log.info(`Dropped ${session.address}: too many passwords to check`);
  drop(host, session, "refused", "Server is busy, try again later");
}

/**
 * Logs the line that fail2ban looks for. It has the level `info`, so that &SERVER doesn't show the
 * address.
 */
export function logRefusal({ log }: SessionHost, { address }: Session, cause: string): void {
  log.info(`Refused ${address}: ${cause}`);
}
