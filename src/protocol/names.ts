import type { ByteString } from "./bytes.ts";
import { foldCase } from "./fold_case.ts";
import { LIMITS } from "./limits.ts";

/** `#` spans the network, `&` stays on one server, and `+` has no modes. */
export const CHANNEL_TYPES = "#&+";

/** The local channel in which the daemon's log appears. */
export const LOG_CHANNEL = "&SERVER";
export const LOG_CHANNEL_KEY = foldCase(LOG_CHANNEL);

export function hasChannelPrefix(name: ByteString): boolean {
  return name !== "" && CHANNEL_TYPES.includes(name[0]!);
}

export function isLocalChannel(name: ByteString): boolean {
  return name[0] === "&";
}

export function isModelessChannel(name: ByteString): boolean {
  return name[0] === "+";
}

/** Whether ChanServ can keep a channel: it must span the network, and have modes. */
export function isRegistrable(name: ByteString): boolean {
  return name[0] === "#";
}

export function isValidChannelName(name: ByteString): boolean {
  // Links put a BEL between a channel and the ranks of a joining member.
  return hasChannelPrefix(name) && name.length <= LIMITS.channelName && !/[ ,:]/.test(name) &&
    !name.includes("\x07");
}

/** Whether a nick has only allowed characters. The caller checks the length, which is an option. */
export function isValidNick(nick: ByteString): boolean {
  return /^[A-Za-z[\]\\`_^{|}][A-Za-z0-9[\]\\`_^{|};-]*$/.test(nick);
}

export function isValidChannelKey(key: ByteString): boolean {
  return key.length <= LIMITS.channelKey && /^[^ ,:][^ ,]*$/.test(key);
}

/** Whether a text can name a server. It needs a dot, which no nick can have. */
export function isValidServerName(name: ByteString): boolean {
  return name.length <= LIMITS.host && /^[^ :!@,*?#&+$]*\.[^ !@,*?]*$/.test(name);
}

/** A parameter can't start with a colon, so `::1` is shown as `0::1`. */
export function hostOfAddress(address: ByteString): ByteString {
  return address.startsWith(":") ? `0${address}` : address;
}
