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
} as const;

const MESSAGE_ID = /^[!-9;-~][!-~]{0,199}$/;

export function stampIn(tags: Tags | undefined): Stamp | undefined {
  const id = tags?.get("msgid");
  if (id === undefined || !MESSAGE_ID.test(id)) return undefined;
  const time = Date.parse(tags!.get("time") ?? "");
  return time > 0 ? { time, id } : undefined;
}
