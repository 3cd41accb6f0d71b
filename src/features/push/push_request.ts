import { encryptNotification, vapidHeaders } from "@block65/webcrypto-web-push";
import { Buffer } from "node:buffer";
import { createECDH } from "node:crypto";
import { lookup } from "node:dns/promises";
import { request, type RequestOptions } from "node:https";
import type { Trust } from "../../net/tls/trust.ts";
import { VerifyingAgent } from "../../net/tls/verifying_agent.ts";
import type { AddressRange } from "../../protocol/address.ts";
import { type ByteString, toOctets } from "../../protocol/bytes.ts";
import type { Clock } from "../../state/clock.ts";
import type { Subscription } from "../../store/push_subscriptions.ts";
import { guardedLookup, hostOf, parseEndpoint } from "./endpoint.ts";

export const REQUEST_TIMEOUT_MS = 10_000;
/** For how long a push service keeps a notification for a device that it can't reach. */
export const KEPT_SECONDS = 7 * 86_400;

/** Push services ask that a signature be used again. It is valid for twelve hours. */
const SIGNATURE_REUSE_MS = 3_600_000;
const MAX_SIGNATURES = 256;

/** What `[Push]` says, ready for use. */
export interface PushSettings {
  readonly trust: Trust;
  readonly allowed: readonly AddressRange[];
  readonly contact: string;
}

/** One request to a push service (RFC 8030). */
export interface PushMessage {
  readonly payload: ByteString;
  readonly urgency: "normal" | "high";
  /** A message replaces an earlier one of the same topic that the device has not fetched. */
  readonly topic: string;
}

/** Encrypts and signs messages, and hands them to push services. */
export class PushRequests {
  /** The key by which push services know this network (RFC 8292), in Base64 for URLs. */
  readonly publicKey: string;
  readonly #privateKey: string;
  readonly #signatures = new Map<string, { made: number; header: string }>();
  readonly #stopping = new AbortController();
  readonly #underWay = new Set<(error: Error) => void>();

  constructor(secret: string, private readonly clock: Clock) {
    const privateKey = Buffer.from(secret, "hex");
    // A private key must be less than the order of the curve, which has 256 bits.
    privateKey[0] = privateKey[0]! & 0x7f | 0x40;
    const pair = createECDH("prime256v1");
    pair.setPrivateKey(privateKey);
    this.publicKey = pair.getPublicKey().toString("base64url");
    this.#privateKey = privateKey.toString("base64url");
  }

  /** Resolves to the status of the answer. A redirection is such an answer, and is not followed. */
  async send(to: Subscription, message: PushMessage, settings: PushSettings): Promise<number> {
    const { trust, allowed, contact } = settings;
    // A reload may have withdrawn the range that allowed it.
    const url = parseEndpoint(to.endpoint, allowed);
    if (typeof url === "string") throw new Error(url);
    const subscription = { endpoint: url.href, expirationTime: null, keys: to };
    const plain = toOctets(message.payload) as Uint8Array<ArrayBuffer>;
    // The library would pad each message to 4 KiB, which is the most that a service must take.
    const body = await encryptNotification(subscription, plain, { pad: false });
    const headers = {
      "Authorization": await this.#authorization(subscription, url.origin, contact),
      "Content-Encoding": "aes128gcm",
      "Content-Type": "application/octet-stream",
      "Content-Length": body.length,
      "TTL": KEPT_SECONDS,
      "Urgency": message.urgency,
      "Topic": message.topic,
    };
    return await this.#post(body, {
      host: hostOf(url),
      port: url.port || 443,
      path: url.pathname + url.search,
      headers,
      agent: new VerifyingAgent(trust),
      lookup: guardedLookup((name) => lookup(name, { all: true }), allowed),
    });
  }

  /** Ends the requests that are under way, and refuses further ones. */
  stop(): void {
    this.#stopping.abort(new Error("the daemon stops"));
    for (const abandon of this.#underWay) abandon(this.#stopping.signal.reason);
  }

  async #authorization(
    subscription: Parameters<typeof vapidHeaders>[0],
    origin: string,
    subject: string,
  ): Promise<string> {
    const [key, now] = [`${origin} ${subject}`, this.clock.now()];
    const known = this.#signatures.get(key);
    if (known && now - known.made < SIGNATURE_REUSE_MS) return known.header;
    const keys = { subject, publicKey: this.publicKey, privateKey: this.#privateKey };
    const header = (await vapidHeaders(subscription, keys)).headers.authorization;
    if (this.#signatures.size >= MAX_SIGNATURES) this.#signatures.clear();
    this.#signatures.set(key, { made: now, header });
    return header;
  }

  /** The answer's body is never read, so a push service can't make the daemon hold any. */
  async #post(body: Uint8Array, options: RequestOptions): Promise<number> {
    this.#stopping.signal.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<number>();
    const outgoing = request({ ...options, method: "POST" }, (answer) => {
      answer.on("error", reject);
      resolve(answer.statusCode!);
    });
    const timer = this.clock.after(REQUEST_TIMEOUT_MS, () => reject(new Error("Timeout")));
    this.#underWay.add(reject);
    try {
      outgoing.on("error", reject).end(body);
      return await promise;
    } finally {
      timer.cancel();
      this.#underWay.delete(reject);
      outgoing.destroy();
    }
  }
}
