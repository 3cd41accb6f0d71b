import { X509Certificate } from "node:crypto";
import type { FeatureHost } from "../../commands/feature.ts";
import { certifiedNames } from "../../config/web_address.ts";
import { reasonOf } from "../../log/error_text.ts";
import type { OwnCertificate } from "../../net/tls/own_certificate.ts";
import type { Trust } from "../../net/tls/trust.ts";
import type { Text } from "../../protocol/bytes.ts";
import { MINUTE_MS } from "../../protocol/duration.ts";
import { formatTime } from "../../protocol/stamp.ts";
import type { Timer } from "../../state/clock.ts";
import { AcmeFolder, parseCertificate } from "./acme_folder.ts";
import { placeOrder } from "./order.ts";

/** Authorities allow only a few failed orders in an hour. The wait doubles with each failure. */
export const FIRST_RETRY_MS = 5 * MINUTE_MS;
export const LAST_RETRY_MS = 12 * 60 * MINUTE_MS;

/** What renewing needs of the daemon. */
export type RenewalHost = Pick<FeatureHost, "clock" | "config" | "log" | "swapCertificate">;

/** The certificate in use, and where a new one comes from. A reload and a renewal change it. */
export interface CertificateInUse {
  certificate: OwnCertificate;
  /** The folder of the authority that issued it. Undefined for the self-signed stand-in. */
  from: Text | undefined;
  trust: Trust;
}

/** Orders a certificate whenever one is due, keeps it, and has the ports serve it. */
export class Renewal {
  /** The answers to the authority's open challenges, by token. */
  readonly challenges = new Map<string, string>();
  readonly #host: RenewalHost;
  readonly #inUse: CertificateInUse;
  readonly #stopping = new AbortController();
  readonly #timer: Timer;
  /**
   * Whether the latest certificate has yet to be served, and where it has yet to be saved. If
   * either fails, it is tried again without a new order.
   */
  #unserved = false;
  #unsaved: AcmeFolder | undefined;
  #isBusy = false;
  #failures = 0;
  #notBefore = 0;

  constructor(host: RenewalHost, inUse: CertificateInUse) {
    this.#host = host;
    this.#inUse = inUse;
    // Not one long timer, which would be late by as long as the machine has slept.
    this.#timer = host.clock.every(MINUTE_MS, () => void this.#check());
  }

  /** Checks without waiting out a failure: the administrator may just have mended its cause. */
  checkSoon(): void {
    this.#notBefore = 0;
    // At the start, the ports that answer the challenge begin to accept only after the features.
    this.#host.clock.after(0, () => void this.#check());
  }

  stop(): void {
    this.#timer.cancel();
    this.#stopping.abort();
  }

  async #check(): Promise<void> {
    const { clock, config, log } = this.#host;
    const { signal } = this.#stopping;
    if (!config.acme.folder || this.#isBusy || clock.now() < this.#notBefore || signal.aborted) {
      return;
    }
    this.#isBusy = true;
    try {
      if (this.#isDue()) await this.#order();
      await Promise.all([this.#save(), this.#serve()]);
      this.#failures = 0;
    } catch (error) {
      if (signal.aborted) return;
      const wait = Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LAST_RETRY_MS);
      this.#notBefore = clock.now() + wait;
      log.error(`ACME failed, and is tried again in ${wait / MINUTE_MS} minutes`);
      // The reason may name addresses and paths, and errors are repeated in &SERVER.
      log.info(`ACME failed because: ${reasonOf(error)}`);
    } finally {
      this.#isBusy = false;
    }
  }

  /** After two thirds of its life, or if it isn't what the configuration asks for. */
  #isDue(): boolean {
    const { config, clock } = this.#host;
    const { certificate: { cert, expires }, from } = this.#inUse;
    const leaf = new X509Certificate(cert);
    const life = expires - Date.parse(leaf.validFrom);
    return from !== new AcmeFolder(config.acme).path || clock.now() >= expires - life / 3 ||
      certifiedNames(config).some((name) => !leaf.checkHost(name));
  }

  async #order(): Promise<void> {
    const { config, log } = this.#host;
    const names = certifiedNames(config);
    const folder = new AcmeFolder(config.acme);
    const pem = await placeOrder({
      settings: config.acme,
      names,
      accountKey: await folder.accountKey(),
      trust: this.#inUse.trust,
      challenges: this.challenges,
      signal: this.#stopping.signal,
    });
    const certificate = await parseCertificate("the authority's answer", pem);
    Object.assign(this.#inUse, { certificate, from: folder.path });
    [this.#unsaved, this.#unserved] = [folder, true];
    const until = formatTime(certificate.expires);
    log.notice(`Got a certificate for ${names.join(", ")}, valid until ${until}`);
    // If a wrong clock makes even a new certificate look due, orders must not follow each other.
    if (config === this.#host.config) this.#notBefore = this.#host.clock.now() + LAST_RETRY_MS;
  }

  async #save(): Promise<void> {
    await this.#unsaved?.writeCertificate(this.#inUse.certificate);
    this.#unsaved = undefined;
  }

  async #serve(): Promise<void> {
    if (this.#unserved) await this.#host.swapCertificate();
    this.#unserved = false;
  }
}
