import { canonicalAddress, formatAddressRange, parseAddressRange } from "./address.ts";
import type { ByteString } from "./bytes.ts";
import { isWord } from "./format_message.ts";
import { LIMITS } from "./limits.ts";
import { completeMask, splitUserMask } from "./masks.ts";

/**
 * Completes an operator's mask, host, address or CIDR range to `nick!user@host`. A range is given
 * one spelling, so that a ban can be lifted by any spelling of it. Undefined for what could match
 * nobody.
 */
export function banMask(given: ByteString): ByteString | undefined {
  // No nick has a dot or a colon.
  const isHost = !/[!@]/.test(given) && /[.:]/.test(given);
  const mask = completeMask(isHost ? `@${given}` : given);
  if (given === "" || !isWord(mask) || mask.length > LIMITS.mask) return undefined;
  const { nick, username, host } = splitUserMask(mask);
  if (!canonicalAddress(host.split("/", 1)[0]!)) return mask;
  const range = parseAddressRange(host);
  return range && `${nick}!${username}@${formatAddressRange(range)}`;
}
