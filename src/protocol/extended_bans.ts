// The entries of a channel's lists beyond nick!user@host. No nick holds a colon, so to a server that
// doesn't know them they are masks that match nobody.

import type { ByteString } from "./bytes.ts";
import { completeMask } from "./masks.ts";
import { CHANNEL_MODE } from "./modes.ts";

export const EXTENDED_BANS = {
  account: {
    letter: "a",
    form: "a:<account>",
    meaning: "Whoever is logged in to a matching account; `a:*` is anyone who is logged in.",
  },
  mute: {
    letter: "m",
    form: "m:<mask>",
    meaning: "In `b`, mutes: the user may join, but not speak without a rank. In `e`, exempts " +
      "from mutes alone. The mask may be `a:<account>`.",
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
export function completeListMask(mask: ByteString): ByteString {
  const muted = argumentOf("mute", mask);
  return muted === undefined ? completeSubject(mask) : `m:${completeSubject(muted)}`;
}

/** False for an extended ban that could never match, as a mute in `I` or one of nobody. */
export function fitsList(mode: string, mask: ByteString): boolean {
  const muted = argumentOf("mute", mask);
  if (muted === undefined) return argumentOf("account", mask) !== "";
  return mode !== CHANNEL_MODE.inviteException && muted !== "" &&
    argumentOf("mute", muted) === undefined &&
    argumentOf("account", muted) !== "";
}

function completeSubject(mask: ByteString): ByteString {
  const account = argumentOf("account", mask);
  if (account === undefined) return completeMask(mask);
  // ngIRCd fills in a user and a host when it passes an entry on.
  return `a:${account.replace(/!\*@\*$/, "").replace("!*@", "@")}`;
}
