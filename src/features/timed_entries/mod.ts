import type { Feature } from "../../commands/feature.ts";
import { isListMode } from "../../protocol/modes.ts";
import { timingOf } from "../../protocol/timed_entries.ts";

/** Lifts the `t:` entries of channels' lists. It needs no key, and starts with the first one. */
export const timedEntries: Feature = {
  name: "Timed entries",
  isOn: () => true,
  demand: {
    bySetting: ({ name, value }) => isListMode(name) && timingOf(value) !== undefined,
  },
  load: () => import("./entry_timers.ts"),
};
