import type { IncomingHttpHeaders } from "node:http";
import { type AddressRange, canonicalAddress, inAddressRanges } from "../../protocol/address.ts";
import type { Transport } from "../stream.ts";

/**
 * What trusted proxies say of the user. Each appends the address that it saw to X-Forwarded-For,
 * so the list is believed from its end, up to the first address that is not a trusted proxy's.
 */
export function forwarded(
  { peer, secure }: Transport,
  headers: IncomingHttpHeaders,
  trusted: readonly AddressRange[],
): Pick<Transport, "peer" | "secure"> {
  if (!inAddressRanges(peer.address, trusted)) return { peer, secure };
  const list = (name: string) => headers[name]?.toString().split(",").map((s) => s.trim()) ?? [];

  for (const entry of list("x-forwarded-for").reverse()) {
    const address = canonicalAddress(withoutPort(entry));
    if (!address || address.includes("%")) throw new Error("Malformed X-Forwarded-For");
    peer = { address, port: 0 };
    if (!inAddressRanges(address, trusted)) break;
  }
  const scheme = list("x-forwarded-proto").at(-1);
  return { peer, secure: scheme === undefined ? secure : /^(https|wss)$/i.test(scheme) };
}

function withoutPort(entry: string): string {
  const [, ipv6, ipv4] = /^(?:\[(.+)\]|([\d.]+))(?::\d+)?$/.exec(entry) ?? [];
  return ipv6 ?? ipv4 ?? entry;
}
