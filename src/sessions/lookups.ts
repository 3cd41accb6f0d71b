import type { Config } from "../config/config.ts";
import { lookupHost } from "../host/lookup_host.ts";
import { lookupIdent } from "../host/lookup_ident.ts";
import type { NameServer } from "../protocol/address.ts";
import type { ByteString } from "../protocol/bytes.ts";
import type { Lookups, Session } from "./session.ts";

/** Where to ask, if not the system's name server and port 113. */
export interface LookupServers {
  readonly nameServer?: NameServer;
  readonly identPort?: number;
}

/** Asks DNS and IDENT side by side. Undefined where both are off. */
export function startLookups(
  session: Session,
  { options }: Config,
  { nameServer, identPort }: LookupServers,
): Promise<Lookups> | undefined {
  const { local, peer, relayed } = session.connection.transport;
  const asksIdent = options.ident && !relayed;
  const tell = (text: ByteString): void => {
    if (!options.noticeBeforeRegistration || session.closed || !session.registration) return;
    session.write({ command: "NOTICE", params: ["*", `*** ${text}`] });
  };

  tell(openingNotice(options.dns, asksIdent));
  if (!options.dns && !asksIdent) return undefined;
  return Promise.all([
    options.dns ? lookupHost(peer.address, nameServer) : undefined,
    asksIdent ? lookupIdent(local, peer, identPort) : undefined,
  ]).then(([host, ident]) => {
    if (options.dns) tell(host ? `Found your hostname: ${host}` : "Couldn't find your hostname");
    if (asksIdent) tell(ident ? `Got ident response: ${ident}` : "No ident response");
    return { host, ident };
  });
}

function openingNotice(dns: boolean, ident: boolean): ByteString {
  if (dns) return `Looking up your hostname${ident ? " and checking ident" : ""}`;
  return ident ? "Checking ident" : "Processing your connection";
}
