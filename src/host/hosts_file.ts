const PATH = "/etc/hosts";
const FRESH_MS = 10_000;

/** The first name of each address in a hosts(5) file. */
export function parseHosts(text: string): Map<string, string> {
  const names = new Map<string, string>();
  for (const line of text.split("\n")) {
    const [address, name] = line.replace(/#.*/s, "").trim().split(/\s+/);
    if (address && name && !names.has(address)) names.set(address, name);
  }
  return names;
}

let cache: { names: Promise<Map<string, string>>; readAt: number } | undefined;

/** The system's hosts file, read once for a whole wave of connections. Empty where there is none. */
export function readHosts(): Promise<ReadonlyMap<string, string>> {
  const now = performance.now();
  if (!cache || now - cache.readAt > FRESH_MS) {
    cache = { names: Deno.readTextFile(PATH).catch(() => "").then(parseHosts), readAt: now };
  }
  return cache.names;
}
