import type { LiveNetwork } from "../../state/live_network.ts";
import type { Network } from "../../state/network.ts";
import { type Removal, REMOVAL_KINDS, removalKey } from "../../state/removal.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { Removals } from "../../store/removals.ts";

/**
 * Keeps the stored markers of removals equal to the snapshot's. It compares the two, because a
 * marker may come or go with no change of its own, as when the last member leaves a channel.
 */
export class StoredRemovals {
  #written: Network["removals"];
  #isDue = false;

  /** Puts the `stored` markers into the snapshot. */
  constructor(
    private readonly live: LiveNetwork,
    private readonly store: Removals,
    stored: readonly Removal[],
  ) {
    const written = { ...live.network().removals };
    for (const removal of stored) {
      written[removal.kind] = written[removal.kind].set(removalKey(removal), removal);
      live.commit({ kind: "mergeRemoval", by: THIS_SERVER, removal });
    }
    this.#written = written;
    live.commit({ kind: "forgetMarkers" });
    this.write();
  }

  /** Call it after any change. The markers of a burst are compared once, and not one by one. */
  follow(): void {
    if (this.#isDue || this.live.network().removals === this.#written) return;
    this.#isDue = true;
    queueMicrotask(() => this.write());
  }

  write(): void {
    const { removals } = this.live.network();
    for (const kind of REMOVAL_KINDS) {
      const [before, now] = [this.#written[kind], removals[kind]];
      if (before === now) continue;
      for (const [key, marker] of before) if (!now.has(key)) this.store.remove(marker);
      for (const [key, marker] of now) if (before.get(key) !== marker) this.store.save(marker);
    }
    this.#written = removals;
    this.#isDue = false;
  }
}
