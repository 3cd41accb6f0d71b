import { type Actor, type Network, serverOf } from "../state/network.ts";
import type { ServerId } from "../state/server.ts";

/** The directly linked server behind which a user or a server lies. */
export function routeTo(network: Network, actor: Actor): ServerId {
  return serverOf(network, actor).route;
}
