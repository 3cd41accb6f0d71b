import { fromText } from "../../protocol/bytes.ts";
import { isValidChannelName, isValidNick } from "../../protocol/names.ts";

/** The fragment of the page that lists the channels. */
export const BROWSE = "#/channels";

/** The name of the conversation that holds the server's notices. */
export const SERVER = "*";

const SERVER_PAGE = "#/server";

/**
 * The fragment that opens a conversation. That of `#lobby` is `#lobby`, so that a link reads well;
 * all other names follow `#@`.
 */
export function fragmentOf(name: string): string {
  if (name === SERVER) return SERVER_PAGE;
  const encoded = encodeURIComponent(name.toWellFormed());
  return /^#./.test(name) ? `#${encoded.slice("%23".length)}` : `#@${encoded}`;
}

/** The conversation that a fragment opens, if any. A link can name nothing but one of those. */
export function nameIn(fragment: string): string | undefined {
  if (fragment === SERVER_PAGE) return SERVER;
  if (fragment.length < 2 || fragment[1] === "/") return undefined;
  try {
    const name = decodeURIComponent(fragment.replace(/^#@/, ""));
    const isValid = isValidNick(name) || isValidChannelName(fromText(name));
    return isValid && !/\p{Cc}/u.test(name) ? name : undefined;
  } catch {
    return undefined;
  }
}
