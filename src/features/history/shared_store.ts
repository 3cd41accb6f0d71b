import type { ByteString } from "../../protocol/bytes.ts";
import type { Change } from "../../state/change.ts";
import type { LiveNetwork } from "../../state/live_network.ts";
import { findServer } from "../../state/network.ts";
import type { Store } from "../../store/store.ts";
import { Incarnations } from "./incarnations.ts";
import { Sharers } from "./sharers.ts";

/** What the servers of one database settle among themselves, through its notices. */
export class SharedStore {
  readonly sharers: Sharers;
  readonly #incarnations: Incarnations;
  readonly #live: LiveNetwork;

  constructor(store: Store, live: LiveNetwork) {
    this.#live = live;
    this.#incarnations = new Incarnations(store, live);
    this.sharers = new Sharers(store, live.network, () => this.#incarnations.tellAll());
    store.subscribe((notice) => {
      if (notice.kind === "gap") this.sharers.callAll();
      else if (notice.kind === "announcement") this.#hear(notice.words);
    });
  }

  follow(change: Change): void {
    this.sharers.follow(change);
    if (this.sharers.any) this.#incarnations.follow(change);
  }

  close(): void {
    this.sharers.close();
    this.#incarnations.close();
  }

  #hear([topic, from = "", ...words]: readonly ByteString[]): void {
    if (topic === "call" || topic === "answer") return this.sharers.hear(topic, from, words);
    // Across a netsplit the notices still flow, but the channels are not the same.
    const server = findServer(this.#live.network(), from);
    if (!server || !this.sharers.has(server.id)) return;
    if (topic === "incarnations") this.#incarnations.hear(words);
  }
}
