import { X509Certificate } from "node:crypto";
import type { Config } from "../../config/config.ts";
import { dateFault, isVersion3 } from "./certificate.ts";
import { LastLoaded } from "./last_loaded.ts";
import { PemFile } from "./pem_file.ts";
import { readPrivateKey } from "./private_key.ts";

/** Our certificate chain and its decrypted key, in PEM. */
export interface OwnCertificate {
  readonly cert: string;
  readonly key: string;
  readonly version3: boolean;
  /** Faults that don't keep the certificate from being served. */
  readonly warnings: readonly string[];
}

const lastLoaded = new LastLoaded<OwnCertificate>();

/** Undefined if none is configured. One file may hold both the chain and the key. */
export async function loadOwnCertificate(ssl: Config["ssl"]): Promise<OwnCertificate | undefined> {
  if (!ssl.certFile && !ssl.keyFile) return undefined;
  return await lastLoaded.orKept([ssl.certFile, ssl.keyFile], () => readOwnCertificate(ssl));
}

async function readOwnCertificate(ssl: Config["ssl"]): Promise<OwnCertificate> {
  const certFile = ssl.certFile
    ? await PemFile.read("CertFile", ssl.certFile)
    : await PemFile.read("KeyFile", ssl.keyFile);
  const keyFile = ssl.keyFile ? await PemFile.read("KeyFile", ssl.keyFile) : certFile;

  const certificates = certFile.parse("CERTIFICATE", (pem) => new X509Certificate(pem));
  const key = await readPrivateKey(keyFile, ssl.keyFilePassword);
  const own = certificates.find((certificate) => certificate.checkPrivateKey(key));
  if (!own) throw new Error(`${keyFile.name} doesn't match the certificate in ${certFile.name}`);
  const chain = [own, ...certificates.filter((certificate) => certificate !== own)];

  return {
    cert: chain.map((certificate) => certificate.toString()).join("\n"),
    key: key.export({ type: "pkcs8", format: "pem" }).toString(),
    version3: isVersion3(own.raw),
    warnings: chain.flatMap((certificate) => {
      const fault = dateFault(certificate);
      const subject = certificate.subject?.replaceAll("\n", ", ");
      return fault ? [`The certificate "${subject}" in ${certFile.name} ${fault}`] : [];
    }),
  };
}
