// The tags of a link that has negotiated TAGS.

import type { Tags } from "../protocol/message.ts";
import type { Stamp } from "../protocol/stamp.ts";

export const TAG = {
  /** On an introduction: the sender's id of the user. */
  userId: "denircd/id",
  /** On KICK and KILL: the receiver's id of the victim, who may have another nick by now. */
  victim: "denircd/victim",
  /** The source's server. It becomes the source if the receiver has just killed the user. */
  server: "denircd/server",
  /** The lowest rank that hears a message to a channel. */
  least: "denircd/least",
  /** The target, though it starts with `#`, is a mask of hosts. */
  mask: "denircd/mask",
  /** On each line of a multiline message: `more`, or `last`. */
  line: "denircd/line",
  /** With CONVERGE, on an introduction, SET and GLINE: the version of the nick, setting or ban. */
  version: "denircd/version",
  /** With CONVERGE, on a message to a channel: the name under which its source relays it. */
  relayed: "denircd/relayed",
  /** With CONVERGE, on SET: when it was set, a comma, and by whom. */
  setter: "denircd/setter",
  /** With CONVERGE, on an introduction: the user's account, which may decide a nick collision. */
  account: "denircd/account",
  /** With CONVERGE, on SERVER: every link from the sender to that server has CONVERGE too. */
  converges: "denircd/converges",
} as const;

/** The form of a message id, and so of a channel's incarnation. */
export const MESSAGE_ID = /^[!-9;-~][!-~]{0,199}$/;

/** The stamp that a line's tags carry, if they hold a valid one. */
export function stampIn(tags: Tags | undefined): Stamp | undefined {
  const id = tags?.get("msgid");
  if (id === undefined || !MESSAGE_ID.test(id)) return undefined;
  const time = Date.parse(tags!.get("time") ?? "");
  return time > 0 ? { time, id } : undefined;
}
