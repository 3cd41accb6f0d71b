import type { LiveNetwork } from "./live_network.ts";
import { isOutdated } from "./removal.ts";
import { type Walk, walkOver } from "./slices.ts";

/** Drops all markers that have had their time, one channel after another. It is for `runSliced`. */
export function sweepMarkers(live: LiveNetwork, now: number): Walk {
  live.commit({ kind: "forgetMarkers" });
  return walkOver(live.network().channels.values(), ({ key, settings }) => {
    if (settings.some((it) => !it.add && isOutdated(it, now))) {
      live.commit({ kind: "forgetMarkers", channel: key });
    }
  });
}
