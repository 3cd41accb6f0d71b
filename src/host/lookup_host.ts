import type { ByteString } from "../protocol/bytes.ts";
import { readHosts } from "./hosts_file.ts";
import { resolveName, type ResolveOptions } from "./resolve_name.ts";

export const TIMEOUT_MS = 3000;
const MAX_HOST_LENGTH = 63;
/** Whoever owns the address writes its PTR records, and each costs a query. */
export const MAX_CANDIDATES = 4;
const LABELS = /^(?:[a-z0-9][a-z0-9-]*\.)*[a-z][a-z0-9-]*$/i;

/**
 * The name of an address: from the hosts file, or else by a reverse lookup that a forward lookup
 * confirms. Never rejects.
 */
export async function lookupHost(
  address: string,
  nameServer?: { ipAddr: string; port: number },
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
  return name.length <= MAX_HOST_LENGTH && LABELS.test(name);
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
  if (!address.includes(":")) return `${address.split(".").reverse().join(".")}.in-addr.arpa.`;
  const [head = [], tail = []] = new URL(`http://[${address}]`).hostname.slice(1, -1)
    .split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  const digits = groups.flatMap((group) => [...group.padStart(4, "0")]);
  return `${digits.reverse().join(".")}.ip6.arpa.`;
}
