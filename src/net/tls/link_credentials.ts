import type { Config } from "../../config/config.ts";
import { LastLoaded } from "./last_loaded.ts";
import { loadOwnCertificate, type OwnCertificate, suppliedCertificate } from "./own_certificate.ts";
import { loadTrust, type Trust, withRevocations } from "./trust.ts";

/** What we show to a server that we dial, and what we hold its certificate against. */
export interface LinkCredentials {
  readonly own?: OwnCertificate;
  readonly trust: Trust;
  /** About the authorities; those about our certificate are in `own`. */
  readonly warnings: readonly string[];
}

const loaded = new WeakMap<Config["ssl"], LinkCredentials>();
const lastTrusted = new LastLoaded<LinkCredentials>();

/**
 * Read once for each configuration: by the time a link is dialled, the daemon may have given up
 * the right to read these files.
 */
export async function linkCredentials(ssl: Config["ssl"]): Promise<LinkCredentials> {
  const credentials = loaded.get(ssl) ?? await load(ssl);
  loaded.set(ssl, credentials);
  const own = suppliedCertificate(ssl);
  return own ? { ...credentials, own } : credentials;
}

async function load(ssl: Config["ssl"]): Promise<LinkCredentials> {
  const own = await loadOwnCertificate(ssl);
  return { ...await lastTrusted.orKept([ssl.caFile, ssl.crlFile], () => readTrust(ssl)), own };
}

/** A link trusts no authority of the system's, only those that the administrator names. */
async function readTrust({ caFile, crlFile }: Config["ssl"]): Promise<LinkCredentials> {
  const named = caFile ? await loadTrust("CAFile", caFile) : { source: "CAFile", authorities: [] };
  return { trust: await withRevocations(named, "CRLFile", crlFile), warnings: [] };
}
