import { nameInZone, type NameServer } from "../protocol/address.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { LIMITS } from "../protocol/limits.ts";
import { readHosts } from "./hosts_file.ts";
import { resolveName, type ResolveOptions } from "./resolve_name.ts";

export const TIMEOUT_MS = 3000;
/**
 * How many names of one address are tried. Its owner can list any number, and each costs a query.
 */
export const MAX_CANDIDATES = 4;
const LABELS = /^(?:[a-z0-9][a-z0-9-]*\.)*[a-z][a-z0-9-]*$/i;

/**
 * The name of an address: from the hosts file, or else by a reverse lookup that a forward lookup
 * confirms. Never rejects.
 */
export async function lookupHost(
  address: string,
  nameServer?: NameServer,
): Promise<ByteString | undefined> {
  const listed = (await readHosts()).get(address);
  if (listed && isHostName(listed)) return listed;

  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), TIMEOUT_MS);
  try {
    return await confirmedName(address, { nameServer, signal: deadline.signal });
  } catch {
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

/** The last label starts with a letter, so that no name can pass for an address. */
function isHostName(name: string): boolean {
  return name.length <= LIMITS.host && LABELS.test(name);
}

async function confirmedName(
  address: string,
  options: ResolveOptions,
): Promise<string | undefined> {
  const zone = reverseName(address);
  // Sorted, since the resolver's order varies and a ban should meet the same name each time.
  const candidates = (await resolveName(zone, "PTR", options))
    .map((name) => name.replace(/\.$/, ""))
    .filter(isHostName)
    .sort()
    .slice(0, MAX_CANDIDATES);
  const type = address.includes(":") ? "AAAA" : "A";
  const answers = await Promise.all(
    candidates.map((name) => resolveName(`${name}.`, type, options).catch(() => [])),
  );
  return candidates.find((_, i) => answers[i]?.some((found) => reverseName(found) === zone));
}

/** The name that holds an address's PTR records; equal for all spellings of the address. */
function reverseName(address: string): string {
  return nameInZone(address, address.includes(":") ? "ip6.arpa" : "in-addr.arpa");
}
