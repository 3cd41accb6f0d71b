import { inAddressRanges } from "../protocol/address.ts";
import type { ClassConfig, Config } from "./config.ts";

/** The first [Class] that holds an address. */
export function classOf({ classes }: Config, address: string): ClassConfig | undefined {
  return classes.find(({ ranges }) => inAddressRanges(address, ranges));
}

/** How many connections an address, or its /64, may have. */
export function connectionsAllowed(config: Config, address: string): number {
  return (classOf(config, address)?.maxConnectionsIP ?? config.limits.maxConnectionsIP) || Infinity;
}
