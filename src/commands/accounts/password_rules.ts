import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { isDeviceToken } from "../../store/secrets.ts";

export const MIN_BYTES = 3;
export const MAX_PASSWORD_BYTES = 1024;

/**
 * The longest line of a command that sets a password. SASL carries passwords longer than an
 * ordinary line, so these commands must too.
 */
export const LONG_LINE = 2 * MAX_PASSWORD_BYTES + 64;

/** Why a new password is refused, if it is. */
export function refusePassword(password: ByteString): Failure | undefined {
  if (password.length < MIN_BYTES) {
    return new Failure("WEAK_PASSWORD", `A password needs at least ${MIN_BYTES} bytes`);
  }
  // SASL PLAIN ends a field at NUL.
  if (password.length > MAX_PASSWORD_BYTES || password.includes("\0")) {
    const text = `A password has at most ${MAX_PASSWORD_BYTES} bytes, and no NUL`;
    return new Failure("UNACCEPTABLE_PASSWORD", text);
  }
  if (isDeviceToken(password)) {
    return new Failure("UNACCEPTABLE_PASSWORD", "A password can't have the form of a device token");
  }
  return undefined;
}
