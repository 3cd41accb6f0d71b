import saslprep from "@mongodb-js/saslprep";
import type { Text } from "../protocol/bytes.ts";

/**
 * A password as SASLprep (RFC 4013) prepares it, or undefined if that refuses it or leaves nothing.
 * Characters that are newer than its tables, as most emoji are, pass unchanged.
 */
export function saslPrep(password: Text): Text | undefined {
  try {
    return saslprep(password, { allowUnassigned: true }) || undefined;
  } catch {
    return undefined;
  }
}
