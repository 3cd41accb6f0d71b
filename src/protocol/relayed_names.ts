// The names under which a bridge shows people of another network, such as `alice/discord`.

import type { ByteString } from "./bytes.ts";
import { ACTION_PREFIX } from "./message.ts";

/**
 * The character that every relayed name holds. No nick can hold it, so a bridge can't pose as a
 * user.
 */
export const RELAY_SEPARATOR = "/";

/** The longest relayed name. */
export const MAX_RELAYED_NAME_BYTES = 64;

const FORM = /^[\w[\]\\`^{|}][\w[\]\\`^{|}.-]*(\/[\w[\]\\`^{|}.-]+)+$/;

/** Whether a name is made of a nick's characters and dots, with a separator inside it. */
export function isRelayedName(name: ByteString): boolean {
  return name.length <= MAX_RELAYED_NAME_BYTES && FORM.test(name);
}

/** A relayed text with its speaker's name in it, for a server that can't show them as the source. */
export function withSpeaker(name: ByteString, text: ByteString): ByteString {
  const action = text.startsWith(ACTION_PREFIX) ? ACTION_PREFIX : "";
  return `${action}<${name}> ${text.slice(action.length)}`;
}
