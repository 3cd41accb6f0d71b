import type { LiveNetwork } from "../../state/live_network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { Store } from "../../store/store.ts";

/** Tells each server that appears which store this one uses, so that it can warn of another. */
export function nameStoreToPeers(live: LiveNetwork, { identity = "*" }: Store): void {
  live.subscribe((change) => {
    if (change.kind !== "serverAdded") return;
    const line = { destination: change.server.name, subcommand: "STORE", params: [identity] };
    // A new link takes lines only once its server has been added.
    queueMicrotask(() => live.commit({ kind: "encap", by: THIS_SERVER, ...line }));
  });
}
