import type { Feature } from "../../commands/feature.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";

/** Enforces the channel modes `j` and `W`. It needs no key, and starts when a channel sets one. */
export const channelPace: Feature = {
  name: "Channel pace",
  isOn: () => true,
  demand: {
    bySetting: ({ name }) => name === CHANNEL_MODE.joinThrottle || name === CHANNEL_MODE.slow,
  },
  load: () => import("./channel_pace_feature.ts"),
};
