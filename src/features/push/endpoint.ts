// An endpoint is a URL that a user has chosen and the daemon requests. These rules keep it from
// reaching what only the daemon's host can reach.

import type { LookupAddress } from "node:dns";
import { isIP, type LookupFunction } from "node:net";
import {
  addressFromOctets,
  type AddressRange,
  canonicalAddress,
  inAddressRanges,
  ipaddr,
} from "../../protocol/address.ts";
import type { ByteString } from "../../protocol/bytes.ts";

export const MAX_ENDPOINT_BYTES = 1024;

/**
 * Whether the daemon may connect to an address for a user: it is public, or in an `allowed` range.
 * Anything but a plain IP address is refused, such as `127.1` or one with a zone.
 */
export function mayDial(written: string, allowed: readonly AddressRange[]): boolean {
  const address = written.includes("%") ? undefined : canonicalAddress(written);
  if (address === undefined) return false;
  if (inAddressRanges(address, allowed)) return true;
  const parsed = ipaddr().parse(address);
  if (parsed.kind() === "ipv4") return parsed.range() === "unicast";
  const octets = Uint8Array.from(parsed.toByteArray());
  // A host without IPv4 reaches it through NAT64, so the address within is judged.
  if (parsed.match(ipaddr().parseCIDR("64:ff9b::/96"))) {
    return mayDial(addressFromOctets(octets.subarray(12)), []);
  }
  // Only 2000::/3 is given out. The library names what is special within it, such as 6to4.
  return parsed.match(ipaddr().parseCIDR("2000::/3")) && parsed.range() === "unicast";
}

/** The name or address in a URL, without the brackets of IPv6. */
export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, "");
}

/**
 * Reads an endpoint, or says why it is refused. The URL's parser rewrites each spelling of an
 * address, such as `0x7f.1`, to the plain one. A name is judged later, by `guardedLookup`.
 */
export function parseEndpoint(text: ByteString, allowed: readonly AddressRange[]): URL | string {
  if (text.length > MAX_ENDPOINT_BYTES) return "The endpoint is too long";
  const url = /^https:\/\/[!-~]+$/i.test(text) ? URL.parse(text) : null;
  if (!url || url.username || url.password) {
    return "The endpoint must be an https URL, with no login";
  }
  const host = hostOf(url);
  return isIP(host) && !mayDial(host, allowed) ? "The endpoint's address is not public" : url;
}

/**
 * A connection's `lookup` that gives only the addresses that may be dialled. The connection uses
 * this very answer, so a name can't pass the check with one address and then lead to another.
 */
export function guardedLookup(
  resolve: (name: string) => Promise<readonly LookupAddress[]>,
  allowed: readonly AddressRange[],
): LookupFunction {
  return (name, { all }, done) => {
    resolve(name).then((found) => {
      const usable = found.filter(({ address }) => mayDial(address, allowed))
        .map(({ address }) => canonicalAddress(address)!)
        .map((address) => ({ address, family: isIP(address) }));
      const [first] = usable;
      if (!first) done(new Error("it has no public address"), "");
      else if (all) done(null, usable);
      else done(null, first.address, first.family);
    }, (error) => done(error, ""));
  };
}
