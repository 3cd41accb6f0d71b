import { toText } from "../../protocol/bytes.ts";
import { addressed } from "../../protocol/numerics/numeric.ts";
import * as sasl from "../../protocol/numerics/sasl.ts";
import { accountFields, type Identity } from "../../sessions/login.ts";
import type { Session } from "../../sessions/session.ts";
import type { Event } from "../../state/event.ts";
import type { Network } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { shownMask } from "../../state/user.ts";
import type { EarlyContext } from "../context.ts";
import type { Ircd } from "../ircd.ts";

/** Before registration the login waits in the session, and the user is introduced with it. */
export function logIn(context: EarlyContext, as: Identity): void {
  const { ircd, session, network, reply, commit } = context;
  if (session.closed) return;
  ircd.log.info(`${session.address} logged in as ${toText(as.name)}`);
  reply(sasl.loggedIn(maskOf(session, network()), as.name));
  setIdentity(session, as, commit);
}

export function logOut({ config, live }: Ircd, session: Session): void {
  const network = live.network();
  const loggedOut = sasl.loggedOut(maskOf(session, network));
  session.send(addressed(config.global.name, session.nickIn(network), loggedOut));
  setIdentity(session, undefined, live.commit);
}

function setIdentity(
  session: Session,
  as: Identity | undefined,
  commit: (event: Event) => void,
): void {
  session.identity = as;
  const user = session.userId;
  if (user === undefined) return;
  const by = THIS_SERVER;
  commit({ kind: "profile", by, user, fields: accountFields(as) });
  commit({ kind: "userModes", by, user, changes: [{ add: as !== undefined, mode: "R" }] });
}

function maskOf(session: Session, network: Network): string {
  const user = session.userIn(network);
  // The host and the user name are not settled yet.
  return user ? shownMask(user) : `${session.nickIn(network)}!*@*`;
}
