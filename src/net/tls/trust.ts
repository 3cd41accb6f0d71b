import { X509Certificate } from "node:crypto";
import { PemFile } from "./pem_file.ts";
import type { RevocationCheck } from "./revocation.ts";

/** What a peer's certificate is held against. */
export interface Trust {
  /** Where the authorities come from, as the subject of a sentence, such as "CAFile". */
  readonly source: string;
  readonly authorities: readonly X509Certificate[];
  readonly checkRevocation?: RevocationCheck;
}

/** Where Debian, Red Hat, SUSE, and Alpine, the BSDs and macOS keep their authorities. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

let system: Trust | undefined;

/**
 * The authorities in the file that an option names, or the system's if it names none. Call it
 * before a chroot, which puts the files out of reach.
 */
export async function loadTrust(option: string, path: string | undefined): Promise<Trust> {
  if (!path) return system ??= await readSystemTrust();
  const file = await PemFile.read(option, path);
  const authorities = file.parse("CERTIFICATE", (pem) => new X509Certificate(pem));
  return { source: option, authorities };
}

/** Adds the revocation lists in the file that an option names, if it names one. */
export async function withRevocations(
  trust: Trust,
  option: string,
  path: string | undefined,
): Promise<Trust> {
  if (!path) return trust;
  const { revocationCheck } = await import("./revocation.ts");
  return { ...trust, checkRevocation: revocationCheck(await PemFile.read(option, path)) };
}

/** Falls back on Mozilla's list, which the runtime carries, where the system keeps no file. */
async function readSystemTrust(): Promise<Trust> {
  const named = Deno.env.get("SSL_CERT_FILE");
  if (named) return await loadTrust("SSL_CERT_FILE", named);

  const source = "the system's list of authorities";
  for (const path of SYSTEM_BUNDLES) {
    const file = await PemFile.read("the system's authorities in", path).catch(() => undefined);
    if (file) return { source, authorities: readable(file.blocks("CERTIFICATE")) };
  }
  return { source, authorities: readable((await import("node:tls")).rootCertificates) };
}

/** Leaves out what can't be parsed, so that one odd authority doesn't spoil the system's list. */
function readable(blocks: readonly string[]): X509Certificate[] {
  return blocks.flatMap((pem) => {
    try {
      return [new X509Certificate(pem)];
    } catch {
      return [];
    }
  });
}
