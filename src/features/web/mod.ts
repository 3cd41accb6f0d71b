import type { Feature } from "../../commands/feature.ts";
import { hasWebPorts } from "../../config/web_address.ts";

/** Serves the files of the web client on the ports of [Web]. */
export const web: Feature = {
  name: "Web",
  isOn: hasWebPorts,
  load: async () => new (await import("./web_feature.ts")).WebFeature(),
};
