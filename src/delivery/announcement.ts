import type { ByteString } from "../protocol/bytes.ts";
import { CAP, type CapabilitySet } from "../protocol/capabilities.ts";
import type { Message, Tags } from "../protocol/message.ts";
import { formatTime, type Stamp } from "../protocol/stamp.ts";

/** The richest form of something that clients are told. Plain data, so that it can be stored. */
export interface Announcement {
  readonly message: Message;
  readonly stamp: Stamp;
  readonly account: ByteString | undefined;
  readonly clientTags: Tags | undefined;
  /** A client without these gets nothing. */
  readonly needs: CapabilitySet;
}

export const TAG_CAPABILITIES = CAP["message-tags"] | CAP["server-time"] | CAP["account-tag"];

/** All that {@link reduce} looks at: clients that agree on these get the same bytes. */
export const SHAPING_CAPABILITIES = TAG_CAPABILITIES | CAP["extended-join"];

/** The lines that a client with these capabilities gets. The only place that takes anything away. */
export function reduce(announcement: Announcement, capabilities: CapabilitySet): Message[] {
  let { message } = announcement;
  if (message.command === "JOIN" && !(capabilities & CAP["extended-join"])) {
    message = { ...message, params: message.params.slice(0, 1) };
  }
  if (!(capabilities & TAG_CAPABILITIES)) return [message];
  return [{ ...message, tags: tagsFor(announcement, capabilities) }];
}

function tagsFor({ stamp, account, clientTags }: Announcement, capabilities: CapabilitySet): Tags {
  const tags = new Map<ByteString, ByteString>();
  if (capabilities & CAP["server-time"]) tags.set("time", formatTime(stamp.time));
  if (capabilities & CAP["account-tag"] && account) tags.set("account", account);
  if (capabilities & CAP["message-tags"]) {
    tags.set("msgid", stamp.id);
    for (const [name, value] of clientTags ?? []) tags.set(name, value);
  }
  return tags;
}
