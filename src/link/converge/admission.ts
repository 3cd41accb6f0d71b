// Who stays in a channel that has lost to an older one.

import type { ByteString } from "../../protocol/bytes.ts";
import { wouldKeepOut } from "../../rules/joining.ts";
import { apply } from "../../state/apply.ts";
import type { Channel } from "../../state/channel.ts";
import type { EventOf } from "../../state/event.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { Peers } from "../peers.ts";
import { routeTo } from "../routes.ts";

const KEPT_OUT = "An older channel of this name is back, and it doesn't admit you";

/**
 * Kicks the members whom the winning channel would have kept out. It comes before the merge, so that
 * they see neither its key, nor its topic, nor its members. Each server with CONVERGE judges its own
 * users, and those behind its links without it.
 */
export function removeUnadmitted(
  { host: { live }, byServer }: Peers,
  event: EventOf<"mergeChannel">,
  { key: channelKey, members, settings }: Channel,
  key: ByteString,
): void {
  const network = live.network();
  const preview = apply(network, { ...event, entrants: [] }, live.stamp()).network;
  const winner = preview.channels.get(channelKey);
  if (!winner || winner.settings === settings) return;

  for (const id of members.keys()) {
    const user = network.users.get(id)!;
    if (byServer.get(routeTo(network, user))?.dialect.converge) continue;
    if (!wouldKeepOut(winner, user, key)) continue;
    live.commit({ kind: "kick", by: THIS_SERVER, user: id, channel: channelKey, reason: KEPT_OUT });
  }
}
