import type { ByteString } from "../../protocol/bytes.ts";
import { disconnect, removeUser } from "../../sessions/disconnect.ts";
import type { LocalUser } from "../../sessions/local_user.ts";
import type { AccountLogin, Login } from "../../sessions/login.ts";
import type { Session } from "../../sessions/session.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import { runSliced, type Walk } from "../../state/slices.ts";
import type { Account } from "../../store/accounts.ts";
import type { Notice } from "../../store/notice.ts";
import { isSamePassword } from "../../store/secrets.ts";
import type { Ircd } from "../ircd.ts";
import { unavailable } from "./attempt_login.ts";
import { isSuspended } from "./check_login.ts";
import { logOutSession, logOutUser } from "./log_in.ts";

const SUSPENDED = "Account suspended";

/** How many accounts are read from the store, and their logins dealt with, in one go. */
export const ACCOUNTS_PER_READ = 100;

type LoginHost = SessionHost & Pick<Ircd, "accounts">;

/** Whoever is logged in to a built-in account, with the account as it was when the check began. */
interface Held<Holder> {
  readonly holder: Holder;
  readonly account: AccountLogin;
}

/** Some accounts' logins: those of sessions, and those of the users that they may share. */
interface Logins {
  readonly sessions: Held<Session>[];
  readonly users: Held<LocalUser>[];
}

/** Checks the local logins again whenever another server or a subcommand changes an account. */
export function followAccountNotices(host: LoginHost, notice: Notice): void {
  if (notice.kind === "gap") void recheckLogins(host);
  if (notice.kind === "settings_changed") void refreshSettings(host, notice.account);
  const endsLogins = notice.kind === "password_changed" || notice.kind === "account_removed" ||
    notice.kind === "access_withdrawn";
  if (endsLogins) void recheckLogins(host, notice.account);
}

/**
 * Compares the local logins, of one account or of all, with the store. The users of a deleted
 * account are logged out, and those of a suspended one leave the network. A session that knew only
 * an old password or a revoked token is disconnected, because it would otherwise keep the account's
 * nick.
 */
export async function recheckLogins(host: LoginHost, only?: ByteString): Promise<void> {
  for (const logins of await findLogins(host, only)) {
    if (await compareWithStore(host, logins)) continue;
    // A check of all accounts is repeated when the store is back. One account is known to have
    // changed, so its sessions end now.
    if (only === undefined) return;
    for (const { holder } of logins.sessions) disconnect(host, holder, "Account changed");
  }
}

/** False if the store fails. */
async function compareWithStore(host: LoginHost, { sessions, users }: Logins): Promise<boolean> {
  const ids = new Set([...users, ...sessions].map(({ account }) => account.id));
  const tokenIds = sessions.flatMap(({ account }) => account.tokenId ?? []);
  const { accounts } = host;
  const found = accounts &&
    await Promise.all([accounts.findAll([...ids]), accounts.tokens.existing(tokenIds)])
      .catch(unavailable);
  if (!Array.isArray(found)) return false;
  const [stored, tokens] = found;
  copySettings([...users, ...sessions], stored);
  for (const { holder, account } of users) {
    if (holder.login === account) recheckUser(host, holder, stored.get(account.id));
  }
  for (const { holder: session, account } of sessions) {
    if (session.closed || session.login !== account) continue;
    const current = stored.get(account.id);
    if (!current) {
      logOutSession(host, session);
      if (host.config.accounts.requireLogin) disconnect(host, session, "Account deleted");
    } else if (isSuspended(current, host.clock.now())) {
      disconnect(host, session, SUSPENDED);
    } else if (session.changesPassword) {
      continue;
    } else if (!isSamePassword(current.credentials, account.credentials)) {
      disconnect(host, session, "Password changed");
    } else if (account.tokenId !== undefined && !tokens.has(account.tokenId)) {
      disconnect(host, session, "Token revoked");
    }
  }
  return true;
}

/**
 * Stores settings of an account, or removes those without a value. Once it resolves, each of the
 * account's logins here shows them; other servers of the store follow a moment later.
 */
export async function storeSettings(
  host: LoginHost,
  id: ByteString,
  settings: readonly (readonly [name: ByteString, value: ByteString | undefined])[],
): Promise<void> {
  await host.accounts!.details.setAll(id, settings);
  await refreshSettings(host, id);
}

/** Reads an account's settings again, for its local logins. A failing store leaves them as they are. */
export async function refreshSettings(host: LoginHost, id: ByteString): Promise<void> {
  for (const { sessions, users } of await findLogins(host, id)) {
    const stored = await host.accounts?.findAll([id]).catch(unavailable);
    if (stored instanceof Map) copySettings([...users, ...sessions], stored);
  }
}

function copySettings(logins: Held<unknown>[], stored: ReadonlyMap<ByteString, Account>): void {
  for (const { account } of logins) {
    account.settings = stored.get(account.id)?.settings ?? account.settings;
  }
}

/** The local logins, of one account or of all, in parts. An account's are all in the same part. */
async function findLogins(host: LoginHost, only: ByteString | undefined): Promise<Logins[]> {
  const parts: Logins[] = [];
  const partOf = new Map<ByteString, Logins>();
  function* collect<Holder extends { readonly login: Login | undefined }>(
    holders: Iterable<Holder>,
    listIn: (part: Logins) => Held<Holder>[],
  ): Walk {
    for (const holder of holders) {
      const { login } = holder;
      if (login?.id !== undefined && login.id === (only ?? login.id)) {
        if (!partOf.has(login.id)) {
          if (partOf.size % ACCOUNTS_PER_READ === 0) parts.push({ sessions: [], users: [] });
          partOf.set(login.id, parts.at(-1)!);
        }
        listIn(partOf.get(login.id)!).push({ holder, account: login });
      }
      yield 1;
    }
  }
  // Sessions first, so that the user of one that registers meanwhile is found too.
  await runSliced(collect(host.sessions.all, (part) => part.sessions));
  await runSliced(collect(host.sessions.byUser.values(), (part) => part.users));
  return parts;
}

function recheckUser(host: LoginHost, local: LocalUser, account: Account | undefined): void {
  const user = host.live.network().users.get(local.id);
  if (!user) return;
  if (!account) {
    logOutUser(host, local);
    if (host.config.accounts.requireLogin) removeUser(host, user, "Account deleted");
  } else if (isSuspended(account, host.clock.now())) {
    removeUser(host, user, SUSPENDED);
  }
}
