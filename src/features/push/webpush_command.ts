import { Buffer } from "node:buffer";
import { createECDH } from "node:crypto";
import { asOwner } from "../../commands/accounts/own_account.ts";
import type { Context } from "../../commands/context.ts";
import { fail } from "../../commands/standard_replies.ts";
import type { AddressRange } from "../../protocol/address.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { capabilityNames } from "../../protocol/capabilities.ts";
import { Failure } from "../../protocol/failure.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import { parseTags } from "../../protocol/tags.ts";
import type { PushSubscriptions, Subscription } from "../../store/push_subscriptions.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import { parseEndpoint } from "./endpoint.ts";

/** A FAIL names no more of a parameter than this, so that its text fits the line. */
const MAX_ECHOED_BYTES = 300;

const STORE_IS_DOWN = new Failure("INTERNAL_ERROR", "Try again later");
const LOGIN_HAS_ENDED = new Failure("ACCOUNT_REQUIRED", "Log in again");

const invalid = (text: ByteString): Failure => new Failure("INVALID_PARAMS", text);

/** What WEBPUSH needs of the feature. */
interface Subscribing {
  readonly subscriptions: PushSubscriptions;
  readonly allowed: readonly AddressRange[];
  onSubscribed(account: ByteString): void;
}

/** Runs WEBPUSH. It contacts no push service, so its answer tells nothing of other hosts. */
export async function webpush(
  context: Context,
  params: readonly ByteString[],
  subscribing: Subscribing,
): Promise<void> {
  const [given = "*", endpoint = "*", keys = ""] = params;
  const action = upperCase(given);
  const run = (): Promise<Failure | void> => {
    if (action === "REGISTER" && params.length === 3) {
      return register(context, endpoint, keys, subscribing);
    }
    if (action === "UNREGISTER" && params.length === 2) {
      return asOwner(context, ({ own }) => subscribing.subscriptions.remove(own.id, endpoint));
    }
    return Promise.resolve(invalid("Use REGISTER <endpoint> <keys> or UNREGISTER <endpoint>"));
  };
  const refusal = await run().catch(whenStoreFails(() => STORE_IS_DOWN));
  if (refusal) {
    const about = refusal.about(given.slice(0, 32), endpoint.slice(0, MAX_ECHOED_BYTES));
    return fail(context, "WEBPUSH", about);
  }
  const source = context.config.global.name;
  context.send({ source, command: "WEBPUSH", params: [action, endpoint], bare: true });
}

async function register(
  context: Context,
  endpoint: ByteString,
  written: ByteString,
  { subscriptions, allowed, onSubscribed }: Subscribing,
): Promise<Failure | void> {
  const url = parseEndpoint(endpoint, allowed);
  if (typeof url === "string") return invalid(url);
  const keys = parseKeys(written);
  if (!keys) return invalid("The keys must be a P-256 point as p256dh, and 16 bytes as auth");
  return await asOwner(context, async ({ ircd, session, own }) => {
    const capabilities = capabilityNames(session.capabilities).join(" ");
    const subscription = { endpoint, ...keys, capabilities, secure: Number(session.secure) };
    const isAdded = await subscriptions.add(own, own.tokenId, subscription, ircd.clock.now());
    return isAdded ? onSubscribed(own.id) : LOGIN_HAS_ENDED;
  });
}

/** Reads `p256dh=...;auth=...`. Undefined unless a message can be encrypted with them. */
function parseKeys(
  written: ByteString,
): Pick<Subscription, "p256dh" | "auth"> | undefined {
  const tags = parseTags(written);
  const decode = (name: string): Buffer =>
    Buffer.from(/^[\w-]+(?==*$)/.exec(tags.get(name) ?? "")?.[0] ?? "", "base64url");
  const [point, auth] = [decode("p256dh"), decode("auth")];
  const isUncompressed = point.length === 65 && point[0] === 4;
  if (!isUncompressed || auth.length !== 16) return undefined;
  if (!isOnCurve(point)) return undefined;
  return { p256dh: point.toString("base64url"), auth: auth.toString("base64url") };
}

/** Deno's `importKey` takes any 65 bytes, so the point is tried in a key agreement. */
function isOnCurve(point: Buffer): boolean {
  const trial = createECDH("prime256v1");
  trial.generateKeys();
  try {
    trial.computeSecret(point);
    return true;
  } catch {
    return false;
  }
}
