import type { ByteString } from "../../protocol/bytes.ts";
import { disconnect, removeUser } from "../../sessions/disconnect.ts";
import type { LocalUser } from "../../sessions/local_user.ts";
import type { Login } from "../../sessions/login.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import type { Account } from "../../store/accounts.ts";
import type { Notice } from "../../store/notice.ts";
import type { Ircd } from "../ircd.ts";
import { unavailable } from "./attempt_login.ts";
import { logOutSession, logOutUser } from "./log_in.ts";

type LoginHost = SessionHost & Pick<Ircd, "accounts">;

/** Whoever is logged in to a built-in account, with the account as it was when the check began. */
interface Held<Holder> {
  readonly holder: Holder;
  readonly account: Account;
}

/** Checks the local logins again whenever another server or a subcommand changes an account. */
export function followAccountNotices(host: LoginHost, notice: Notice): void {
  if (notice.kind === "gap") void recheckLogins(host);
  if (notice.kind === "password_changed" || notice.kind === "account_removed") {
    void recheckLogins(host, notice.account);
  }
}

/**
 * Compares the local logins, of one account or of all, with the store. The users of a deleted
 * account are logged out. A session that knew only an old password is disconnected, because it
 * would otherwise keep the account's nick.
 */
export async function recheckLogins(host: LoginHost, only?: ByteString): Promise<void> {
  const users = loggedIn(host.sessions.byUser.values(), only);
  const sessions = loggedIn(host.sessions.all, only);
  const ids = new Set([...users, ...sessions].map(({ account }) => account.id));
  const keys = await host.accounts?.storedKeys([...ids]).catch(unavailable);
  if (!(keys instanceof Map)) {
    // A check of all accounts is repeated when the store is back. One account is known to have
    // changed, so its sessions end now.
    if (only === undefined) return;
    for (const { holder } of sessions) disconnect(host, holder, "Account changed");
    return;
  }
  for (const { holder, account } of users) {
    if (holder.login === account && !keys.has(account.id)) endDeletedUser(host, holder);
  }
  for (const { holder: session, account } of sessions) {
    if (session.closed || session.login !== account) continue;
    const key = keys.get(account.id);
    if (key === undefined) {
      logOutSession(host, session);
      if (host.config.accounts.requireLogin) disconnect(host, session, "Account deleted");
    } else if (key !== account.credentials.storedKey && !session.changesPassword) {
      disconnect(host, session, "Password changed");
    }
  }
}

function loggedIn<Holder extends { readonly login: Login | undefined }>(
  holders: Iterable<Holder>,
  only: ByteString | undefined,
): Held<Holder>[] {
  const found: Held<Holder>[] = [];
  for (const holder of holders) {
    const { login } = holder;
    if (login?.id !== undefined && login.id === (only ?? login.id)) {
      found.push({ holder, account: login });
    }
  }
  return found;
}

function endDeletedUser(host: LoginHost, local: LocalUser): void {
  const user = host.live.network().users.get(local.id);
  if (!user) return;
  logOutUser(host, local);
  if (host.config.accounts.requireLogin) removeUser(host, user, "Account deleted");
}
