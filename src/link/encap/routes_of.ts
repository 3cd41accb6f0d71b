import type { ByteString } from "../../protocol/bytes.ts";
import { matchesMask } from "../../protocol/masks.ts";
import { findUser, type Network } from "../../state/network.ts";
import type { ServerId } from "../../state/server.ts";
import { routeTo } from "../route_to.ts";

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
