import type { Feature } from "../../commands/feature.ts";

/** Gets the server's certificate from an authority, and renews it. */
export const acme: Feature = {
  name: "ACME",
  isOn: (config) => config.acme.folder !== "",
  load: async () => new (await import("./acme_feature.ts")).AcmeCode(),
};
