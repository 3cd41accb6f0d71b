import type { ByteString } from "../../protocol/bytes.ts";
import { disconnect } from "../../sessions/disconnect.ts";
import type { Session } from "../../sessions/session.ts";
import type { Account } from "../../store/accounts.ts";
import type { Ircd } from "../ircd.ts";
import { unavailable } from "./attempt_login.ts";
import { logOut } from "./log_in.ts";

/**
 * Ends the local logins, of one account or of all, that the store no longer bears out. Whoever knew
 * only the old password is disconnected, as they would otherwise keep the account's nick.
 */
export async function recheckLogins(ircd: Ircd, only?: ByteString): Promise<void> {
  const logins: [Session, Account][] = [];
  for (const session of ircd.sessions.all) {
    const { identity } = session;
    if (identity?.id !== undefined && identity.id === (only ?? identity.id)) {
      logins.push([session, identity]);
    }
  }
  const ids = logins.map(([, { id }]) => id);
  const keys = await ircd.store?.accounts.storedKeys(ids).catch(unavailable);
  if (!(keys instanceof Map)) {
    // One account is known to have changed. As for all, a store that comes back reports a gap.
    if (only === undefined) return;
    for (const [session] of logins) {
      if (!session.closed) disconnect(ircd, session, "Account changed");
    }
    return;
  }

  for (const [session, account] of logins) {
    if (session.closed || session.identity !== account) continue;
    const key = keys.get(account.id);
    if (key === undefined) {
      logOut(ircd, session);
      if (ircd.config.accounts.requireLogin) disconnect(ircd, session, "Account deleted");
    } else if (key !== account.credentials.storedKey && !session.changesPassword) {
      disconnect(ircd, session, "Password changed");
    }
  }
}
