import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import { JoinThrottle } from "./join_throttle.ts";
import { SlowMode } from "./slow_mode.ts";

type PaceHost = Pick<FeatureHost, "clock" | "live" | "sessions" | "started" | "usage">;

/** Gives the hooks of the two modes. Each counts what has happened, on whichever server. */
export function start(host: PaceHost): RunningFeature {
  const joinThrottle = new JoinThrottle(host);
  const slowMode = new SlowMode(host);
  return {
    refuseJoin: (context, attempt) => joinThrottle.refuse(context, attempt),
    refuseText: ({ user }, outgoing) => slowMode.refuse(user, outgoing),
    onChange(change) {
      slowMode.follow(change);
      joinThrottle.follow(change);
    },
  };
}
