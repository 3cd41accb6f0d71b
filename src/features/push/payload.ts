import { createHash } from "node:crypto";
import { type Announcement, reduce } from "../../delivery/announcement.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import {
  type CapabilitySet,
  capabilitySet,
  hasAllCapabilities,
  isCapability,
} from "../../protocol/capabilities.ts";
import { formatAsUtf8 } from "../../protocol/format_message.ts";
import { plainTexts } from "../../protocol/multiline.ts";
import type { Subscription } from "../../store/push_subscriptions.ts";
import type { PushMessage } from "./push_request.ts";

/** Well within the 4 KiB of RFC 8030, since services that pass messages on to others take less. */
export const MAX_PAYLOAD_BYTES = 2048;

/** Safari ends the subscription of a page that gets pushes and shows no notification for them. */
const SHOWS_EVERY_PUSH = /^https:\/\/[^/]*\.push\.apple\.com\//i;

/** Something that all devices of an account are to be told. */
export interface Notification {
  readonly announcement: Announcement;
  /** Whether it comes from a channel with mode `z`. */
  readonly secureOnly: boolean;
  /** Whether it takes back earlier notifications, and shows nothing itself. */
  readonly clears: boolean;
  /** What it is about, such as a message's id. A later one about the same replaces it. */
  readonly about: ByteString;
}

/** A notification as one device gets it: a single line of IRC. Undefined if it gets none. */
export function messageFor(
  { endpoint, secure, capabilities: names }: Subscription,
  { announcement, secureOnly, clears, about }: Notification,
): PushMessage | undefined {
  const capabilities = capabilitySet(names.split(" ").filter(isCapability));
  if (!hasAllCapabilities(capabilities, announcement.needs)) return undefined;
  if ((secureOnly && !secure) || (clears && SHOWS_EVERY_PUSH.test(endpoint))) return undefined;
  const whole = asOneLine(announcement, capabilities);
  const payload = whole.length <= MAX_PAYLOAD_BYTES
    ? whole
    : asOneLine({ ...announcement, clientTags: undefined }, capabilities);
  // The push service can read the topic. The endpoint is hashed into it, so that the service can't
  // tell which devices got the same message.
  const topic = createHash("sha256").update(`${endpoint} ${about}`).digest("hex").slice(0, 32);
  return { payload, urgency: clears ? "normal" : "high", topic };
}

/** A multiline message becomes as much of its text as fits a line. Devices read it as UTF-8. */
function asOneLine(announcement: Announcement, capabilities: CapabilitySet): ByteString {
  const { lines, message } = announcement;
  const params = lines ? message.params.with(1, plainTexts(lines).join(" ")) : message.params;
  const single = { ...announcement, lines: undefined, message: { ...message, params } };
  return formatAsUtf8(reduce(single, capabilities)[0]!);
}
