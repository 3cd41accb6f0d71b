// SYNC and SYNCED. A JOIN that crosses the end of its channel brings the channel back on a server that
// has forgotten its settings. That server asks for them.

import type { ByteString } from "../../protocol/bytes.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import type { Channel } from "../../state/channel.ts";
import type { Link } from "../link.ts";
import type { Peers } from "../peers.ts";
import { stateLines } from "./render.ts";

/**
 * Asks for what may be missing of a channel that has just been adopted from `sender`. `knownKey` is
 * the key that its members here count as having given.
 */
export function askForSettings(
  peers: Peers,
  sender: Link,
  { key, name }: Channel,
  isWhole: boolean,
  knownKey: ByteString,
): void {
  const { awaited } = sender.sync;
  if (!isWhole && !awaited.has(key)) awaited.set(key, { knownKey, askers: new Set() });
  for (const link of peers.byServer.values()) {
    // If the channel has ended here before, any peer may have kept it, with its settings.
    const mayKnowMore = link.sync.takeEnded(key) || (link === sender && !isWhole);
    if (mayKnowMore && link.dialect.converge) {
      link.send({ command: "SYNC", params: [name], bare: true });
    }
  }
}

/** Answers SYNC. If this server is itself waiting for the channel, the answer waits too. */
export function answerSync(peers: Peers, asker: Link, key: Folded): void {
  for (const link of peers.byServer.values()) {
    const awaited = link === asker ? undefined : link.sync.awaited.get(key);
    if (awaited) return void awaited.askers.add(asker.server.id);
  }
  const network = peers.host.live.network();
  const channel = network.channels.get(key);
  if (channel) asker.sendAll(stateLines(network, asker, channel));
  asker.send({ command: "SYNCED", params: [key], bare: true });
}

/** Ends the wait for a channel, because the peer has answered or its link has ended. */
export function endWait(peers: Peers, link: Link, key: Folded): void {
  const askers = link.sync.awaited.get(key)?.askers ?? [];
  link.sync.awaited.delete(key);
  for (const id of askers) {
    const asker = peers.byServer.get(id);
    if (asker) answerSync(peers, asker, key);
  }
}
