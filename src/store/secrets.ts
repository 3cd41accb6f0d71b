// The forms of secrets. The core uses this file, so it leaves the cryptography to credentials.ts.

import type { ByteString } from "../protocol/bytes.ts";
import type { Credentials } from "./credentials.ts";
import { randomToken } from "./random_token.ts";

const TOKEN_PREFIX = "device-token-";
const TOKEN = new RegExp(`^${TOKEN_PREFIX}[\\w-]{32}$`);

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
