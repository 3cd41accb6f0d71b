import { type ByteString, toText } from "../protocol/bytes.ts";
import type { ServerBan } from "../state/server_ban.ts";
import { drop } from "./disconnect.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";
import type { DropReason } from "./usage.ts";

/** Why a client that is connecting is turned away. */
export interface EntryRefusal {
  /** For the log. */
  readonly cause: string;
  /** For the client. */
  readonly farewell: ByteString;
}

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
 * Turns away a client that may have done nothing wrong. The log line doesn't say "Refused", so that
 * fail2ban spares an honest user.
 */
export function turnAway(
  host: SessionHost,
  session: Session,
  { cause, farewell }: EntryRefusal,
): void {
  host.log.info(`Dropped ${session.address}: ${cause}`);
  drop(host, session, "refused", farewell);
}

/** Turns away a client whose password can't be checked just now. */
export function refuseBusy(host: SessionHost, session: Session): void {
  const farewell = "Server is busy, try again later";
  turnAway(host, session, { cause: "too many passwords to check", farewell });
}

/**
 * Logs the line that fail2ban looks for. It has the level `info`, so that &SERVER doesn't show the
 * address.
 */
export function logRefusal({ log }: SessionHost, { address }: Session, cause: string): void {
  log.info(`Refused ${address}: ${cause}`);
}

/** Turns away a client whom a K-line, a G-line or a [Ban] covers, and tells it the reason. */
export function refuseBanned(host: SessionHost, session: Session, ban: ServerBan): void {
  const farewell = `Access denied: "${ban.reason}" (${ban.scope}-Line)`;
  refuse(host, session, `${ban.scope}-line ${toText(ban.mask)}`, farewell, "banned");
}
