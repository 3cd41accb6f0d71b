import { canonicalAddress, formatAddressRange, parseAddressRange } from "./address.ts";
import type { ByteString } from "./bytes.ts";
import { isWord } from "./format_message.ts";
import { LIMITS } from "./limits.ts";
import { completeMask, splitUserMask } from "./masks.ts";

/**
 * The full mask that an operator means by a mask, a host, an address or a CIDR range. Each range
 * has one spelling, so that any other lifts it too. Undefined for what could match nobody.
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
