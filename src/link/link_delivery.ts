import { addToCount } from "../protocol/maps.ts";
import { isLocalChannel } from "../protocol/names.ts";
import type { Change } from "../state/change.ts";
import type { Subscriber } from "../state/live_network.ts";
import type { Network } from "../state/network.ts";
import { explainSpare } from "./converge/nicks.ts";
import type { Peers } from "./peers.ts";
import { renewRegistered } from "./render/registered_channels.ts";
import { routeTo } from "./routes.ts";

/**
 * Tells each link of each change, except the link that reported it. No link hears of a `&` channel.
 */
export function linkDelivery(peers: Peers): Subscriber {
  return (change, { via }) => {
    if (peers.byServer.size === 0) return;
    const network = peers.host.live.network();
    const circumstances = { network, now: peers.host.clock.now(), here: via === undefined };
    const staysHere = "channel" in change && change.channel && isLocalChannel(change.channel.name);
    for (const link of peers.byServer.values()) {
      if (staysHere || link.server.id === via) continue;
      link.sendAll(link.translator.render(change, circumstances));
    }
    keepIndexes(peers, network, change);
    noteEndedChannels(peers, network, change);
    renewRegistered(peers, change);
    if (change.kind === "renamed") explainSpare(peers, network, change.before, change.user);
  };
}

function keepIndexes(
  { host, byServer, recentNicks }: Peers,
  network: Network,
  change: Change,
): void {
  switch (change.kind) {
    case "renamed":
      return recentNicks.remember(change.before, host.clock.now());
    case "joined":
    case "parted":
    case "kicked": {
      const link = byServer.get(routeTo(network, change.user));
      if (link) addToCount(link.members, change.channel.key, change.kind === "joined" ? 1 : -1);
      return;
    }
    case "quit": {
      const { user, split } = change;
      const link = byServer.get(split ? split.far.route : routeTo(network, user));
      if (!link) return;
      link.byPeerId.delete(Number(link.peerIds.get(user.id)));
      link.peerIds.delete(user.id);
      for (const key of user.channels) addToCount(link.members, key, -1);
    }
  }
}

function noteEndedChannels({ byServer }: Peers, { channels }: Network, change: Change): void {
  const { kind } = change;
  const mayEnd = kind === "parted" || kind === "kicked" || kind === "channelUpdated";
  if (!mayEnd && kind !== "quit") return;
  for (const key of mayEnd ? [change.channel.key] : change.user.channels) {
    if (channels.has(key)) continue;
    for (const { sync } of byServer.values()) sync.noteEnded(key);
  }
}
