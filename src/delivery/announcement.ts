import type { ByteString } from "../protocol/bytes.ts";
import { CAP, type CapabilitySet, hasAllCapabilities } from "../protocol/capabilities.ts";
import type { Message, Tags } from "../protocol/message.ts";
import { CONCAT_TAG, MULTILINE_BATCH, plainTexts, type TextLine } from "../protocol/multiline.ts";
import { formatTime, type Stamp } from "../protocol/stamp.ts";
import { Batch } from "./batch.ts";

/** The richest form of something that clients are told. Plain data, so that it can be stored. */
export interface Announcement {
  readonly message: Message;
  readonly stamp: Stamp;
  readonly account: ByteString | undefined;
  readonly bot?: boolean | undefined;
  /** The nick of the bridge, where the source is a relayed name. */
  readonly relayedBy?: ByteString | undefined;
  readonly clientTags: Tags | undefined;
  /** Of a multiline message. They stand in place of the text of `message`. */
  readonly lines?: readonly TextLine[] | undefined;
  /** The netsplit or netjoin of which it is a part. */
  readonly batch?: Batch | undefined;
  /** A client without these gets nothing. */
  readonly needs: CapabilitySet;
}

const TAG_CAPABILITIES = CAP["message-tags"] | CAP["server-time"] | CAP["account-tag"] |
  CAP["draft/relaymsg"];

const MULTILINE_CAPABILITIES = CAP["batch"] | CAP["draft/multiline"];
const CONCATENATED: Tags = new Map([[CONCAT_TAG, ""]]);

/** All that {@link reduce} looks at: clients that agree on these get the same bytes. */
export const SHAPING_CAPABILITIES = TAG_CAPABILITIES | MULTILINE_CAPABILITIES |
  CAP["extended-join"];

/** The lines that a client with these capabilities gets. The only place that takes anything away. */
export function reduce(announcement: Announcement, capabilities: CapabilitySet): Message[] {
  if (announcement.lines) {
    const batched = hasAllCapabilities(capabilities, MULTILINE_CAPABILITIES);
    return (batched ? asBatch : asPlainLines)(announcement, announcement.lines, capabilities);
  }
  let { message } = announcement;
  if (message.command === "JOIN" && !(capabilities & CAP["extended-join"])) {
    message = { ...message, params: message.params.slice(0, 1) };
  }
  if (capabilities & TAG_CAPABILITIES) {
    message = { ...message, tags: tagsFor(announcement, capabilities) };
  }
  const { batch } = announcement;
  return [batch && capabilities & CAP["batch"] ? batch.containing(message) : message];
}

function asBatch(
  announcement: Announcement,
  lines: readonly TextLine[],
  capabilities: CapabilitySet,
): Message[] {
  const { message } = announcement;
  const target = message.params[0]!;
  const batch = new Batch(message.source!);
  return [
    { ...batch.opening(MULTILINE_BATCH, target), tags: tagsFor(announcement, capabilities) },
    ...lines.map(({ text, concat }) => {
      const tags = concat ? CONCATENATED : undefined;
      return batch.containing({ ...message, tags, params: [target, text] });
    }),
    batch.closing(),
  ];
}

function asPlainLines(
  announcement: Announcement,
  lines: readonly TextLine[],
  capabilities: CapabilitySet,
): Message[] {
  const { message } = announcement;
  const first = tagsFor(announcement, capabilities);
  const later = new Map(first);
  later.delete("msgid");
  return plainTexts(lines).map((text, index) => (
    { ...message, tags: index === 0 ? first : later, params: message.params.with(1, text) }
  ));
}

function tagsFor(announcement: Announcement, capabilities: CapabilitySet): Tags {
  const { stamp, account, bot, relayedBy, clientTags } = announcement;
  const tags = new Map<ByteString, ByteString>();
  if (capabilities & CAP["server-time"]) tags.set("time", formatTime(stamp.time));
  if (capabilities & CAP["account-tag"] && account) tags.set("account", account);
  if (capabilities & CAP["draft/relaymsg"] && relayedBy) tags.set("draft/relaymsg", relayedBy);
  if (capabilities & CAP["message-tags"]) {
    tags.set("msgid", stamp.id);
    if (bot) tags.set("bot", "");
    for (const [name, value] of clientTags ?? []) tags.set(name, value);
  }
  return tags;
}
