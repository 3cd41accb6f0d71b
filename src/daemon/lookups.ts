import type { Lookups } from "../commands/sessions/session.ts";
import type { Config } from "../config/config.ts";
import { lookupHost } from "../host/lookup_host.ts";
import { lookupIdent } from "../host/lookup_ident.ts";
import type { Transport } from "../net/stream.ts";

/** Where to ask, if not the system's name server and port 113. */
export interface LookupServers {
  readonly nameServer?: { ipAddr: string; port: number };
  readonly identPort?: number;
}

/** Asks DNS and IDENT side by side. Undefined where both are off. */
export function startLookups(
  { local, peer, relayed }: Transport,
  { options }: Config,
  { nameServer, identPort }: LookupServers,
): Promise<Lookups> | undefined {
  if (!options.dns && !options.ident) return undefined;
  return Promise.all([
    options.dns ? lookupHost(peer.address, nameServer) : undefined,
    options.ident && !relayed ? lookupIdent(local, peer, identPort) : undefined,
  ]).then(([host, ident]) => ({ host, ident }));
}
