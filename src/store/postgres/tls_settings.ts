import type { SecureVersion } from "node:tls";
import type { PostgresParameters } from "../../config/postgres_url.ts";
import type { ClientTls } from "../../net/tls/client_tls.ts";
import { PemFile } from "../../net/tls/pem_file.ts";
import { readPrivateKey } from "../../net/tls/private_key.ts";
import { loadTrust, type Trust, withRevocations } from "../../net/tls/trust.ts";
import type { Text } from "../../protocol/bytes.ts";

/** The order in which a connection is tried with TLS and without, for each `sslmode`. */
const ATTEMPTS = {
  "disable": ["plain"],
  "prefer": ["tls", "plain"],
  "require": ["tls"],
  "verify-ca": ["tls"],
  "verify-full": ["tls"],
} as const;

type SslMode = keyof typeof ATTEMPTS;

/** Whether and how a connection to PostgreSQL is secured. */
export interface TlsSettings {
  readonly attempts: readonly ("plain" | "tls")[];
  /** Absent if no attempt uses it. */
  readonly tls?: ClientTls;
}

/** Makes of the `ssl...` parameters what libpq does, and reads the files that they name. */
export async function loadTlsSettings(
  parameters: PostgresParameters,
  host: Text,
): Promise<TlsSettings> {
  const mode = (parameters.sslmode ?? impliedMode(parameters)) as SslMode;
  if (mode === "disable") return { attempts: ATTEMPTS.disable };
  const minVersion = parameters.ssl_min_protocol_version === "TLSv1.3" ? "TLSv1.3" : "TLSv1.2";
  const maxVersion = parameters.ssl_max_protocol_version as SecureVersion | undefined;
  if (maxVersion && maxVersion < minVersion) {
    throw new Error('"ssl_max_protocol_version" is below "ssl_min_protocol_version"');
  }
  const tls: ClientTls = {
    host,
    trust: await trustOf(parameters, mode),
    anyName: mode !== "verify-full",
    withoutSni: parameters.sslsni === "0",
    own: await ownCertificate(parameters),
    minVersion,
    maxVersion,
  };
  return { attempts: ATTEMPTS[mode], tls };
}

/** Without `sslmode` there is no TLS, unless another parameter makes sense only with it. */
function impliedMode(parameters: PostgresParameters): SslMode {
  const { sslrootcert, sslcert, sslkey, sslcrl, channel_binding } = parameters;
  if (sslrootcert || sslcert || sslkey || sslcrl) return "verify-full";
  const mentionsTls = Object.keys(parameters).some((name) => name.startsWith("ssl"));
  return mentionsTls || (channel_binding ?? "disable") !== "disable" ? "prefer" : "disable";
}

/** As in libpq, an authority that is named is used in every mode. */
async function trustOf(
  { sslrootcert, sslcrl }: PostgresParameters,
  mode: SslMode,
): Promise<Trust | "anyone"> {
  const file = sslrootcert === "system" ? undefined : sslrootcert;
  if (!file && mode !== "verify-full") {
    // Anyone can get a certificate from a public authority, so there only the name proves anything.
    if (sslrootcert) throw new Error("sslrootcert=system needs sslmode=verify-full");
    if (mode === "verify-ca") throw new Error('sslmode=verify-ca needs "sslrootcert"');
    if (sslcrl) throw new Error('"sslcrl" needs "sslrootcert", or sslmode=verify-full');
    return "anyone";
  }
  return await withRevocations(await loadTrust("sslrootcert", file), "sslcrl", sslcrl);
}

async function ownCertificate(
  { sslcert, sslkey, sslpassword }: PostgresParameters,
): Promise<ClientTls["own"]> {
  if (!sslcert && !sslkey) return undefined;
  if (!sslcert || !sslkey) throw new Error('"sslcert" and "sslkey" need each other');
  const cert = (await PemFile.read("sslcert", sslcert)).blocks("CERTIFICATE").join("\n");
  const key = await readPrivateKey(
    await PemFile.read("sslkey", sslkey),
    sslpassword,
    "sslpassword",
  );
  return { cert, key: key.export({ type: "pkcs8", format: "pem" }).toString() };
}
