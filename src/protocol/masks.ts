import type { ByteString } from "./bytes.ts";
import { isWord } from "./format_message.ts";

const STAR = 0x2a;
const QUESTION_MARK = 0x3f;

const lower = (byte: number): number => byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte;

/**
 * Matches `*` and `?`, ignoring ASCII case. It only ever returns to the latest star, so the cost is
 * at most the product of the two lengths.
 */
export function matchesMask(mask: ByteString, text: ByteString): boolean {
  let inMask = 0;
  let afterStar = -1;
  let starEnd = 0;
  for (let inText = 0; inText < text.length;) {
    const wanted = inMask < mask.length ? mask.charCodeAt(inMask) : -1;
    if (wanted === STAR) {
      afterStar = ++inMask;
      starEnd = inText;
    } else if (wanted === QUESTION_MARK || lower(wanted) === lower(text.charCodeAt(inText))) {
      inMask++;
      inText++;
    } else if (afterStar >= 0) {
      inMask = afterStar;
      inText = ++starEnd;
    } else {
      return false;
    }
  }
  while (mask[inMask] === "*") inMask++;
  return inMask === mask.length;
}

export function hasWildcard(mask: ByteString): boolean {
  return mask.includes("*") || mask.includes("?");
}

interface UserMask {
  readonly nick: ByteString;
  readonly username: ByteString;
  readonly host: ByteString;
}

/** Splits `nick!user@host`; a missing part is "". */
export function splitUserMask(mask: ByteString): UserMask {
  const [, nick = "", username = "", host = ""] = /^([^!@]*)(?:!([^@]*))?(?:@(.*))?$/s.exec(mask)!;
  return { nick, username, host };
}

/** Fills the missing parts of `nick!user@host` with `*`. As in ngIRCd, `a@b` names a nick. */
export function completeMask(mask: ByteString): ByteString {
  const { nick, username, host } = splitUserMask(mask);
  return `${nick || "*"}!${username || "*"}@${host || "*"}`;
}

/** Whether it can stand as the user name or the host in `nick!user@host`. */
export function isMaskPart(part: ByteString): boolean {
  return isWord(part) && !part.includes("!");
}
