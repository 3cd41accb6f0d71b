import type { ByteString } from "../../protocol/bytes.ts";

export const MIN_BYTES = 3;
export const MAX_PASSWORD_BYTES = 1024;

/** SASL carries passwords that are longer than a line, so the commands that set one take them too. */
export const LONG_LINE = 2 * MAX_PASSWORD_BYTES + 64;

/** Why a new password is refused, as the code and the text of a FAIL. */
export function passwordFault(password: ByteString): { code: string; text: string } | undefined {
  if (password.length < MIN_BYTES) {
    return { code: "WEAK_PASSWORD", text: `A password needs at least ${MIN_BYTES} bytes` };
  }
  // SASL PLAIN ends a field at NUL.
  if (password.length > MAX_PASSWORD_BYTES || password.includes("\0")) {
    const text = `A password has at most ${MAX_PASSWORD_BYTES} bytes, and no NUL`;
    return { code: "UNACCEPTABLE_PASSWORD", text };
  }
  return undefined;
}
