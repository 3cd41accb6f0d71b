import type { Ircd } from "../commands/ircd.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { drop } from "./disconnect.ts";
import type { Session } from "./session.ts";
import type { DropReason } from "./usage.ts";

/** Turns away a client that hasn't registered. */
export function refuse(
  ircd: Ircd,
  session: Session,
  cause: string,
  farewell: ByteString,
  why: DropReason = "refused",
): void {
  logRefusal(ircd, session, cause);
  drop(ircd, session, why, farewell);
}

/** For a client whose password can't be hashed just now. No "Refused": it may well be honest. */
export function refuseBusy(ircd: Ircd, session: Session): void {
  ircd.log.info(`Dropped ${session.address}: too many passwords to check`);
  drop(ircd, session, "refused", "Server is busy, try again later");
}

/** The line that fail2ban looks for. At `info`, which &SERVER doesn't repeat. */
export function logRefusal({ log }: Ircd, { address }: Session, cause: string): void {
  log.info(`Refused ${address}: ${cause}`);
}
