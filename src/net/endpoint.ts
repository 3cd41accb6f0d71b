import type { Endpoint } from "./stream.ts";

const MAPPED_PREFIX = "::ffff:";

/** For an address as the system reports it: canonical already, but for the IPv4 prefix. */
export function endpoint(address: string, port: number): Endpoint {
  const mapped = address.startsWith(MAPPED_PREFIX) && address.includes(".");
  return { address: mapped ? address.slice(MAPPED_PREFIX.length) : address, port };
}

export function formatEndpoint({ address, port }: Endpoint): string {
  return `[${address}]:${port}`;
}
