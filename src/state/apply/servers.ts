import { derivedStamp, type Stamp } from "../../protocol/stamp.ts";
import { type Change, changed, type Outcome } from "../change.ts";
import type { EventOf } from "../event.ts";
import { findActor, findServer, type Network } from "../network.ts";
import { type Server, THIS_SERVER } from "../server.ts";
import { removeUsers } from "./records.ts";

export function addServer(
  network: Network,
  { id, name, info, uplink: uplinkId, converges = false }: EventOf<"addServer">,
  stamp: Stamp,
): Outcome | undefined {
  const uplink = network.servers.get(uplinkId);
  if (!uplink || findActor(network, id) || findServer(network, name)) return;
  const route = uplink.id === THIS_SERVER ? id : uplink.route;
  const hops = uplink.hops + 1;
  const server: Server = {
    kind: "server",
    id,
    name,
    info,
    uplink: uplink.id,
    route,
    hops,
    converges: converges && uplink.converges,
  };
  const next = { ...network, servers: network.servers.set(id, server) };
  return changed(next, { kind: "serverAdded", stamp, server, uplink });
}

/** Changes a server's description. Nobody is told, because the protocol has no line for it. */
export function serverInfo(network: Network, event: EventOf<"serverInfo">): Outcome | undefined {
  const server = network.servers.get(event.server);
  if (!server) return;
  const servers = network.servers.set(server.id, { ...server, info: event.info });
  return { network: { ...network, servers }, changes: [] };
}

export function split(
  network: Network,
  event: EventOf<"split">,
  stamp: Stamp,
): Outcome | undefined {
  const far = network.servers.get(event.server);
  if (!far || far.id === THIS_SERVER) return;
  const ends = { near: network.servers.get(far.uplink)!, far };
  const servers = serversFrom(network, far);
  const gone = new Set(servers.map(({ id }) => id));
  const reason = `${ends.near.name} ${far.name}`;
  const leaving = network.users.valueSeq().filter(({ server }) => gone.has(server)).toArray();
  const next = removeUsers(network, leaving, stamp.time);
  const changes = leaving.map((user): Change => {
    return { kind: "quit", stamp: derivedStamp(stamp, user.nick), user, reason, split: ends };
  });
  changes.push({ kind: "split", stamp, split: ends, servers, reason: event.reason });
  return { network: { ...next, servers: next.servers.deleteAll(gone) }, changes };
}

/** A server and all behind it, nearest first. */
function serversFrom(network: Network, root: Server): Server[] {
  const downlinks = Map.groupBy(network.servers.values(), ({ uplink }) => uplink);
  const found = [root];
  for (const server of found) found.push(...downlinks.get(server.id) ?? []);
  return found;
}
