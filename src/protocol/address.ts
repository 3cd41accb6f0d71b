import type { IPv4, IPv6 } from "ipaddr.js";
import defer * as library from "ipaddr.js";

type Address = IPv4 | IPv6;

/** Loads the library at its first use, which a plain configuration with IPv4 clients never makes. */
export function ipaddr(): typeof library {
  // Its typings don't know that a CommonJS module's exports are its default.
  return (library as unknown as { default: typeof library }).default;
}

const isOctet = (text: string): boolean => /^(?:0|[1-9]\d{0,2})$/.test(text) && Number(text) < 256;

function isPlainIPv4(text: string): boolean {
  const parts = text.split(".");
  return parts.length === 4 && parts.every(isOctet);
}

/**
 * Reads an IP address. It is stricter than the library, which also takes `127.1` and `0x7f000001`.
 */
function parse(text: string): Address | undefined {
  const valid = isPlainIPv4(text) || text.includes(":") && ipaddr().IPv6.isValid(text);
  return valid ? ipaddr().process(text) : undefined;
}

/** The one spelling of an IP address, with `::ffff:` removed; undefined for anything else. */
export function canonicalAddress(text: string): string | undefined {
  return text === "::" || isPlainIPv4(text) ? text : parse(text)?.toString();
}

/** The address held in 4 or 16 bytes. */
export function addressFromOctets(octets: Uint8Array): string {
  return ipaddr().process(ipaddr().fromByteArray([...octets]).toString()).toString();
}

/**
 * The unit by which limits count: an IPv4 address, or the /64 of an IPv6 address, since one user
 * has a whole /64.
 */
export function addressBlock(address: string): string {
  if (!address.includes(":")) return address;
  const parsed = parse(address);
  if (!(parsed instanceof ipaddr().IPv6)) return parsed?.toString() ?? address;
  return `${new (ipaddr().IPv6)([...parsed.parts.slice(0, 4), 0, 0, 0, 0])}/64`;
}

/** A DNS server, in the form that `Deno.resolveDns` takes. */
export interface NameServer {
  readonly ipAddr: string;
  readonly port: number;
}

/** A CIDR range. A single address is a range of the full width. */
export interface AddressRange {
  readonly base: Address;
  readonly prefixLength: number;
}

/** Reads `192.0.2.0/24`, `2001:db8::/32` or a single address; undefined for anything else. */
export function parseAddressRange(text: string): AddressRange | undefined {
  const [, address = "", bits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const base = parse(address);
  if (!base) return undefined;
  const width = base.kind() === "ipv4" ? 32 : 128;
  if (bits === undefined) return { base, prefixLength: width };
  const mappedBits = width === 32 && address.includes(":") ? 96 : 0;
  const prefixLength = Number(bits) - mappedBits;
  return prefixLength >= 0 && prefixLength <= width ? { base, prefixLength } : undefined;
}

/** The one spelling of a range: without the bits beyond its prefix, or as a single address. */
export function formatAddressRange({ base, prefixLength }: AddressRange): string {
  const [family, width] = base.kind() === "ipv4" ? [ipaddr().IPv4, 32] : [ipaddr().IPv6, 128];
  if (prefixLength === width) return base.toString();
  return `${family.networkAddressFromCIDR(`${base}/${prefixLength}`)}/${prefixLength}`;
}

export function inAddressRanges(address: string, ranges: readonly AddressRange[]): boolean {
  const parsed = ranges.length > 0 ? parse(address) : undefined;
  return parsed !== undefined &&
    ranges.some(({ base, prefixLength }) =>
      base.kind() === parsed.kind() && parsed.match(base, prefixLength)
    );
}

/** An address's name in a DNS zone, for PTR records and for block lists (RFC 5782). */
export function nameInZone(address: string, zone: string): string {
  const labels = address.includes(":")
    ? [...ipaddr().IPv6.parse(address).parts.map((it) => it.toString(16).padStart(4, "0")).join("")]
    : address.split(".");
  // The last dot keeps the resolver from trying its search domains.
  return `${labels.reverse().join(".")}.${zone}.`;
}
