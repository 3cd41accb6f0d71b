import type { Feature } from "../../commands/feature.ts";

/** Lifts the `t:` entries of channels' lists. It is always on, and idle until a channel has one. */
export const timedEntries: Feature = {
  name: "Timed entries",
  isOn: () => true,
  load: () => import("./entry_timers.ts"),
};
