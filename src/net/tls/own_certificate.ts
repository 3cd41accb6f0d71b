import { X509Certificate } from "node:crypto";
import type { Config } from "../../config/config.ts";
import { dateFault } from "./certificate.ts";
import { LastLoaded } from "./last_loaded.ts";
import { PemFile } from "./pem_file.ts";
import { readPrivateKey } from "./private_key.ts";

/** Our certificate chain and its decrypted key, in PEM. */
export interface OwnCertificate {
  readonly cert: string;
  readonly key: string;

  /** In milliseconds since 1970. */
  readonly expires: number;
  /** Faults that don't keep the certificate from being served. */
  readonly warnings: readonly string[];
}

const lastLoaded = new LastLoaded<OwnCertificate>();
const supplied = new WeakMap<Config["ssl"], () => OwnCertificate>();

/** Gives a configuration a certificate that changes while it runs, in place of `CertFile`. */
export function supplyCertificate(ssl: Config["ssl"], current: () => OwnCertificate): void {
  supplied.set(ssl, current);
}

/** The certificate from `supplyCertificate` as it is now, if there is one. */
export function suppliedCertificate(ssl: Config["ssl"]): OwnCertificate | undefined {
  return supplied.get(ssl)?.();
}

/** Undefined if none is configured. One file may hold both the chain and the key. */
export async function loadOwnCertificate(ssl: Config["ssl"]): Promise<OwnCertificate | undefined> {
  if (!ssl.certFile && !ssl.keyFile) return suppliedCertificate(ssl);
  return await lastLoaded.orKept([ssl.certFile, ssl.keyFile], () => readOwnCertificate(ssl));
}

async function readOwnCertificate(ssl: Config["ssl"]): Promise<OwnCertificate> {
  const certFile = ssl.certFile
    ? await PemFile.read("CertFile", ssl.certFile)
    : await PemFile.read("KeyFile", ssl.keyFile);
  const keyFile = ssl.keyFile ? await PemFile.read("KeyFile", ssl.keyFile) : certFile;
  return await parseOwnCertificate(certFile, keyFile, ssl.keyFilePassword);
}

/** Finds the key's certificate in a chain. Throws where there is none. */
export async function parseOwnCertificate(
  certFile: PemFile,
  keyFile: PemFile,
  password: string,
): Promise<OwnCertificate> {
  const certificates = certFile.parse("CERTIFICATE", (pem) => new X509Certificate(pem));
  const key = await readPrivateKey(keyFile, password);
  const own = certificates.find((certificate) => certificate.checkPrivateKey(key));
  if (!own) throw new Error(`${keyFile.name} doesn't match the certificate in ${certFile.name}`);
  const chain = [own, ...certificates.filter((certificate) => certificate !== own)];

  return {
    cert: chain.map((certificate) => certificate.toString()).join("\n"),
    key: key.export({ type: "pkcs8", format: "pem" }).toString(),

    expires: Date.parse(own.validTo),
    warnings: chain.flatMap((certificate) => {
      const fault = dateFault(certificate);
      const subject = certificate.subject?.replaceAll("\n", ", ");
      return fault ? [`The certificate "${subject}" in ${certFile.name} ${fault}`] : [];
    }),
  };
}
