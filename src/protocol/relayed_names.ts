// The names under which a bridge shows people of another network, such as `alice/discord`.

import type { ByteString } from "./bytes.ts";

/** Each relayed name has one. No nick can, so nobody on IRC can be impersonated. */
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
  const action = text.startsWith("\x01ACTION ") ? "\x01ACTION " : "";
  return `${action}<${name}> ${text.slice(action.length)}`;
}
