import type { ByteString } from "../../../protocol/bytes.ts";
import type { Change } from "../../../state/change.ts";
import type { Clock } from "../../../state/clock.ts";
import type { LiveNetwork } from "../../../state/live_network.ts";
import { findServer } from "../../../state/network.ts";
import type { Store } from "../../../store/store.ts";
import { DatabasePeers } from "./database_peers.ts";
import { Incarnations } from "./incarnations.ts";

/** What the servers that share a database agree on, by notices through that database. */
export class SharedStore {
  readonly peers: DatabasePeers;
  readonly #incarnations: Incarnations;
  readonly #live: LiveNetwork;

  constructor(store: Store, live: LiveNetwork, clock: Clock) {
    this.#live = live;
    this.#incarnations = new Incarnations(store, live, clock);
    this.peers = new DatabasePeers(store, live.network, ({ converges }) => {
      if (!converges) this.#incarnations.announceAll();
    });
    store.subscribe((notice) => {
      if (notice.kind === "gap") this.peers.callAll();
      else if (notice.kind === "announcement") this.#receive(notice.words);
    });
  }

  follow(change: Change): void {
    this.peers.follow(change);
    if (change.kind !== "channelUpdated") return;
    const { servers } = this.#live.network();
    if (servers.some(({ id, converges }) => !converges && this.peers.has(id))) {
      this.#incarnations.follow(change);
    }
  }

  close(): void {
    this.peers.close();
    this.#incarnations.close();
  }

  #receive([topic, from = "", ...words]: readonly ByteString[]): void {
    if (topic === "call" || topic === "answer") return this.peers.receive(topic, from, words);
    // Notices still arrive during a netsplit, when each side's channels are its own. So they count
    // only from a server that is linked.
    const server = findServer(this.#live.network(), from);
    if (!server || !this.peers.has(server.id)) return;
    if (topic === "incarnations" && !server.converges) this.#incarnations.receive(words);
  }
}
