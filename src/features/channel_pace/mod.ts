import type { Feature } from "../../commands/feature.ts";

/** Enforces the channel modes `j` and `W`. It is always on, and idle until a channel sets one. */
export const channelPace: Feature = {
  name: "Channel pace",
  isOn: () => true,
  load: () => import("./channel_pace_feature.ts"),
};
