import type { FeatureCode, PendingChange, RunningFeature } from "../../commands/feature.ts";
import type { Config } from "../../config/config.ts";
import { certifiedNames } from "../../config/web_address.ts";
import { reasonOf } from "../../log/error_text.ts";
import type { Log } from "../../log/log.ts";
import { plainText } from "../../net/http/messages.ts";
import { LastLoaded } from "../../net/tls/last_loaded.ts";
import { type OwnCertificate, supplyCertificate } from "../../net/tls/own_certificate.ts";
import { selfSigned } from "../../net/tls/self_signed.ts";
import { loadTrust, type Trust } from "../../net/tls/trust.ts";
import { AcmeFolder, parseCertificate } from "./acme_folder.ts";
import { type CertificateInUse, Renewal, type RenewalHost } from "./renewal.ts";

const CHALLENGE_PATH = "/.well-known/acme-challenge/";
/** Short, so that an alert on the certificate's expiry fires while no real one has come. */
const STAND_IN_DAYS = 1;

const lastTrusted = new LastLoaded<{ trust: Trust; warnings: readonly string[] }>();

/** Gives the TLS ports their certificate before they are bound, and renews it from then on. */
export class AcmeCode implements FeatureCode {
  #inUse: CertificateInUse | undefined;

  async prepare(config: Config, log: Log): Promise<PendingChange | undefined> {
    const { folder, caFile } = config.acme;
    if (!folder) return undefined;
    const { trust, warnings } = await lastTrusted.orKept(
      [caFile],
      async () => ({ trust: await loadTrust("CAFile", caFile), warnings: [] }),
    );
    for (const warning of warnings) log.warn(warning);

    const from = new AcmeFolder(config.acme).path;
    const stored = this.#inUse?.from === from ? undefined : await readStored(config, log);
    const change = { trust, ...stored && { certificate: stored, from } };
    const inUse = this.#inUse ??= {
      certificate: stored ?? await standIn(config),
      from: undefined,
      trust,
    };
    let pending = stored;
    supplyCertificate(config.ssl, () => pending ?? inUse.certificate);
    return {
      commit() {
        Object.assign(inUse, change);
        pending = undefined;
        return Promise.resolve();
      },
      cancel: () => Promise.resolve(),
    };
  }

  start(host: RenewalHost): RunningFeature {
    const renewal = new Renewal(host, this.#inUse!);
    return {
      configure: () => renewal.checkSoon(),
      stop: () => renewal.stop(),
      answerHttp({ path }) {
        if (!path.startsWith(CHALLENGE_PATH)) return undefined;
        const body = renewal.challenges.get(path.slice(CHALLENGE_PATH.length));
        const headers = { "Content-Type": "application/octet-stream" };
        return body ? { status: 200, headers, body } : plainText(404, "No such challenge");
      },
    };
  }
}

/** A file that is damaged or out of reach doesn't keep the server down: a new order replaces it. */
async function readStored(
  { acme, options }: Config,
  log: Log,
): Promise<OwnCertificate | undefined> {
  try {
    // At the start the process is still outside `ChrootDir`, and later within.
    return await new AcmeFolder(acme, options.chrootDir).readCertificate() ??
      await new AcmeFolder(acme).readCertificate();
  } catch (error) {
    log.warn(reasonOf(error));
    return undefined;
  }
}

/** What the TLS ports serve until the first certificate has come. */
async function standIn(config: Config): Promise<OwnCertificate> {
  return await parseCertificate("ACME", await selfSigned(certifiedNames(config), STAND_IN_DAYS));
}
