import { X509Certificate } from "node:crypto";
import type { Config } from "../../config/config.ts";
import { LastLoaded } from "./last_loaded.ts";
import { loadOwnCertificate, type OwnCertificate } from "./own_certificate.ts";
import { PemFile } from "./pem_file.ts";
import type { RevocationCheck } from "./revocation.ts";

/** What we show to a server that we dial, and what we hold its certificate against. */
export interface LinkCredentials {
  readonly own?: OwnCertificate;
  readonly authorities: readonly X509Certificate[];
  readonly checkRevocation?: RevocationCheck;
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
  return credentials;
}

async function load(ssl: Config["ssl"]): Promise<LinkCredentials> {
  const own = await loadOwnCertificate(ssl);
  return { ...await lastTrusted.orKept([ssl.caFile, ssl.crlFile], () => readTrust(ssl)), own };
}

async function readTrust(ssl: Config["ssl"]): Promise<LinkCredentials> {
  const caFile = ssl.caFile ? await PemFile.read("CAFile", ssl.caFile) : undefined;
  const authorities = caFile?.parse("CERTIFICATE", (pem) => new X509Certificate(pem)) ?? [];
  if (!ssl.crlFile) return { authorities, warnings: [] };

  const { revocationCheck } = await import("./revocation.ts");
  const crlFile = await PemFile.read("CRLFile", ssl.crlFile);
  return { authorities, checkRevocation: revocationCheck(crlFile), warnings: [] };
}
