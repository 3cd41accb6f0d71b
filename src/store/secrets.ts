// Random tokens, and the forms of secrets. A start without accounts loads this file too, so all
// that needs cryptography is in credentials.ts.

import { Buffer } from "node:buffer";
import type { ByteString } from "../protocol/bytes.ts";
import type { Credentials } from "./credentials.ts";

const TOKEN_PREFIX = "device-token-";
const TOKEN = new RegExp(`^${TOKEN_PREFIX}[\\w-]{32}$`);

/** 96 random bits as 16 characters of `A-Za-z0-9_-`, which is enough never to repeat. */
export function randomToken(): ByteString {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(12))).toString("base64url");
}

/** The secret of a new device token: 192 random bits, after a prefix that tells it from a password. */
export function newDeviceToken(): ByteString {
  return TOKEN_PREFIX + randomToken() + randomToken();
}

/** Whether a secret has the form of a device token, which no password may have. */
export function isDeviceToken(secret: ByteString): boolean {
  return TOKEN.test(secret);
}

/**
 * Whether two credentials are of one password. Each new password gets a new salt, and keys that are
 * only renewed keep theirs.
 */
export function isSamePassword(one: Credentials, other: Credentials): boolean {
  return one.salt === other.salt;
}
