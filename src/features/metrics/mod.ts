import type { Feature } from "../../commands/feature.ts";

/** Serves `/metrics` for Prometheus and `/healthz` on a port of its own. */
export const metrics: Feature = {
  name: "Metrics",
  isOn: (config) => config.metrics.port !== 0,
  load: async () => new (await import("./metrics_port.ts")).MetricsPort(),
};
