import type { ByteString } from "../protocol/bytes.ts";
import { matchesMask } from "../protocol/masks.ts";
import { type Actor, findUser, type Network, serverOf } from "../state/network.ts";
import type { Server, ServerId } from "../state/server.ts";

/** The directly linked server behind which a user or a server lies. */
export function routeTo(network: Network, actor: Actor): ServerId {
  return serverOf(network, actor).route;
}

/** The routes that lead to an exact nick, or to the servers that match a mask. */
export function routesOf(network: Network, destination: ByteString): ReadonlySet<ServerId> {
  const user = findUser(network, destination);
  if (user) return new Set([routeTo(network, user)]);
  const routes = new Set<ServerId>();
  for (const { name, route } of network.servers.values()) {
    if (matchesMask(destination, name)) routes.add(route);
  }
  return routes;
}

/** All servers, each after its uplink, and so this one first. */
export function serversByHops(network: Network): Server[] {
  return [...network.servers.values()].sort((one, other) => one.hops - other.hops);
}
