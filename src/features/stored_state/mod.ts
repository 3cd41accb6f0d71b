import type { Feature } from "../../commands/feature.ts";

/** Keeps K-lines, G-lines and `+P` channels in the database, and brings them back at the start. */
export const storedState: Feature = {
  name: "Stored state",
  isOn: (config) => config.storage.database !== "",
  load: () => import("./stored_state.ts"),
};
