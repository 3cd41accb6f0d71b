// MultiClient: which connections share a user.

import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import { disconnect } from "../../sessions/disconnect.ts";
import type { LocalUser } from "../../sessions/local_user.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import type { Origin } from "../../state/live_network.ts";
import { findUser } from "../../state/network.ts";
import type { User } from "../../state/user.ts";

/** The account's setting by which it opts out, with the value "off". */
export const MULTI_CLIENT = "multiclient";

/**
 * The user to whom a connection of an account attaches by asking for a nick: the one who has that
 * nick or, for the account's name, its always-on user under whichever nick.
 */
export function userToShare(
  { config, live, sessions }: SessionHost,
  accountId: ByteString,
  nick: ByteString,
  alwaysOn: LocalUser | undefined,
): User | Numeric | undefined {
  const network = live.network();
  const holder = findUser(network, nick);
  const isOwnName = alwaysOn?.login && sameName(nick, alwaysOn.login.name);
  const user = holder ?? (isOwnName ? network.users.get(alwaysOn.id) : undefined);
  const local = user && sessions.byUser.get(user.id);
  if (!local || user.accountId !== accountId) return undefined;
  // Attaching to a user who has no connection is no sharing, so it needs no `MultiClient`.
  if (local.sessions.length === 0) return user;
  if (!config.accounts.multiClient) return undefined;
  const hasOptedOut = sessions.accountOf(user.id)?.settings.get(MULTI_CLIENT) === "off";
  return hasOptedOut ? holder && errors.nickInUse(nick) : user;
}

/**
 * Leaves one session to a user who has lost their account. Nothing else ties the sessions together,
 * and a login by one of them would log in all.
 */
export function endSharing(host: SessionHost, user: User, origin: Origin): void {
  const sessions = host.sessions.of(user.id);
  const staying = sessions.find((session) => session === origin.session) ?? sessions[0];
  for (const session of sessions) if (session !== staying) disconnect(host, session, "Logged out");
}
