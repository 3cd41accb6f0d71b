// The entries of a channel's lists beyond nick!user@host. No nick holds a colon, so to a server that
// doesn't know them they are masks that match nobody.

import { canonicalAddress, parseAddressRange } from "./address.ts";
import type { ByteString } from "./bytes.ts";
import { completeMask, splitUserMask } from "./masks.ts";
import { CHANNEL_MODE } from "./modes.ts";
import { timingOf, untimed } from "./timed_entries.ts";

export const EXTENDED_BANS = {
  account: {
    letter: "a",
    form: "a:<account>",
    meaning: "Whoever is logged in to a matching account; `a:*` is anyone who is logged in.",
  },
  mute: {
    letter: "m",
    form: "m:<mask>",
    meaning: "In `b`, a mute: the user may join, but needs a rank to speak. In `e`, an " +
      "exception from mutes but not from bans. The mask may be `a:<account>`.",
  },
  timed: {
    letter: "t",
    form: "t:<duration>:<entry>",
    meaning: "Any other entry, which the server lifts after a time such as `30m` or `1d12h`.",
  },
} as const;

/** What follows the prefix of this type, if the mask has it. */
export function argumentOf(
  type: keyof typeof EXTENDED_BANS,
  mask: ByteString,
): ByteString | undefined {
  return mask[1] === ":" && mask[0]!.toLowerCase() === EXTENDED_BANS[type].letter
    ? mask.slice(2)
    : undefined;
}

/** The one spelling of an entry of `b`, `e` or `I`. */
export function completeListMask(entry: ByteString): ByteString {
  const [timing, mask] = [timingOf(entry)?.prefix ?? "", untimed(entry)];
  const muted = argumentOf("mute", mask);
  return timing + (muted === undefined ? completeSubject(mask) : `m:${completeSubject(muted)}`);
}

/** False for an entry that could never match, as a mute in `I`, one of nobody or a bad range. */
export function fitsList(mode: string, entry: ByteString): boolean {
  const mask = untimed(entry);
  const muted = argumentOf("mute", mask);
  if (mask === "" || argumentOf("timed", muted ?? mask) !== undefined) return false;
  if (hasBadRange(completeSubject(muted ?? mask))) return false;
  if (muted === undefined) return argumentOf("account", mask) !== "";
  return mode !== CHANNEL_MODE.inviteException && muted !== "" &&
    argumentOf("mute", muted) === undefined &&
    argumentOf("account", muted) !== "";
}

function hasBadRange(mask: ByteString): boolean {
  const { host } = splitUserMask(mask);
  return looksLikeRange(host) && !parseAddressRange(host);
}

/** Whether a text is an address, a slash and a number. A cloak may have a slash too. */
function looksLikeRange(text: ByteString): boolean {
  const [, address] = /^([^/]+)\/\d+$/.exec(text) ?? [];
  return address !== undefined && canonicalAddress(address) !== undefined;
}

function completeSubject(mask: ByteString): ByteString {
  if (looksLikeRange(mask)) return `*!*@${mask}`;
  const account = argumentOf("account", mask);
  if (account === undefined) return completeMask(mask);
  // ngIRCd fills in a user and a host when it passes an entry on.
  return `a:${account.replace(/!\*@\*$/, "").replace("!*@", "@")}`;
}
