// On a link with CONVERGE, lines name users by id. The two sides may disagree about a nick for a
// moment, and a line must still reach the user whom it meant. No nick starts with a digit or `=`.

import type { ByteString } from "../../protocol/bytes.ts";
import { type Actor, findUser, nameOf, type Network } from "../../state/network.ts";
import type { User, UserId } from "../../state/user.ts";
import type { Dialect } from "../dialect.ts";
import type { Link } from "../link.ts";

/** Starts an id that the receiver of a line gave. An id without it is the sender's. */
const RECEIVERS = "=";

/** How a line names a server or a user on the sender's side, such as its source. */
export function ownName(actor: Actor, { converge }: Dialect): ByteString {
  return converge && actor.kind === "user" ? `${actor.id}` : nameOf(actor);
}

/** How a line names a user on either side. */
export function targetName(user: User, { dialect, peerIds }: Link): ByteString {
  const peerId = dialect.converge ? peerIds.get(user.id) : undefined;
  return peerId === undefined ? ownName(user, dialect) : RECEIVERS + peerId;
}

/** The user whom a line names, by id or by nick. */
export function findTarget(network: Network, link: Link, name: ByteString): User | undefined {
  if (!link.dialect.converge) return findUser(network, name);
  if (name[0] === RECEIVERS) return network.users.get(Number(name.slice(1)) as UserId);
  const id = /^\d/.test(name) ? link.byPeerId.get(Number(name)) : undefined;
  return id === undefined ? findUser(network, name) : network.users.get(id);
}
