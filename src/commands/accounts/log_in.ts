import { toText } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { addressed } from "../../protocol/numerics/numeric.ts";
import * as sasl from "../../protocol/numerics/sasl.ts";
import type { LocalUser } from "../../sessions/local_user.ts";
import { accountFields, type Login } from "../../sessions/login.ts";
import type { Session } from "../../sessions/session.ts";
import type { SessionHost } from "../../sessions/session_host.ts";
import type { Event } from "../../state/event.ts";
import type { Network } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { shownMask } from "../../state/user.ts";
import type { EarlyContext } from "../context.ts";
import { refuseLogin } from "./check_login.ts";

export const ALREADY_LOGGED_IN = new Failure("ALREADY_AUTHENTICATED", "You are already logged in");

/**
 * Logs a session in, unless the account's state forbids it. Before registration the login waits in
 * the session, and the user is introduced with it.
 */
export function logIn(context: EarlyContext, login: Login): Failure | undefined {
  const { ircd, session, network, reply, commit } = context;
  const refusal = login.id === undefined ? undefined : refuseLogin(login, ircd.clock.now());
  if (refusal || session.closed) return refusal;
  ircd.log.info(`${session.address} logged in as ${toText(login.name)}`);
  reply(sasl.loggedIn(maskOf(session, network()), login.name));
  session.login = login;
  session.device = login.device ?? session.device;
  const local = session.userId && ircd.sessions.byUser.get(session.userId);
  if (local) setLogin(local, login, commit);
  return undefined;
}

/** Logs out a user, with all their sessions. */
export function logOutUser(host: SessionHost, local: LocalUser): void {
  for (const session of local.sessions) logOutSession(host, session);
  setLogin(local, undefined, host.live.commit);
}

/** Logs out one connection, and leaves its user as they are. */
export function logOutSession({ config, live }: SessionHost, session: Session): void {
  const network = live.network();
  const loggedOut = sasl.loggedOut(maskOf(session, network));
  session.send(addressed(config.global.name, session.nickIn(network), loggedOut));
  session.login = undefined;
}

function setLogin(
  local: LocalUser,
  login: Login | undefined,
  commit: (event: Event) => void,
): void {
  local.login = login;
  const [by, user] = [THIS_SERVER, local.id];
  const changes = [{ add: login !== undefined, mode: USER_MODE.registered }];
  commit({ kind: "profile", by, user, fields: accountFields(login) });
  commit({ kind: "userModes", by, user, changes });
}

function maskOf(session: Session, network: Network): string {
  const user = session.userIn(network);
  // Before registration the host and the user name are not settled.
  return user ? shownMask(user) : `${session.nickIn(network)}!*@*`;
}
