import type { ByteString } from "../protocol/bytes.ts";
import { type CapabilitySet, hasCapability } from "../protocol/capabilities.ts";
import { timeOfDay, twoDigits } from "../protocol/dates.ts";
import { roomIn } from "../protocol/format_message.ts";
import { ACTION_PREFIX, type Message } from "../protocol/message.ts";
import { CONCAT_TAG, wrapLines } from "../protocol/multiline.ts";
import { type Announcement, reduce } from "./announcement.ts";

/**
 * The lines in which a client reads earlier messages. A client without `server-time` would take them
 * for new, so it gets the time in the text.
 */
export function* replayLines(
  messages: Iterable<Announcement>,
  capabilities: CapabilitySet,
  now: number,
): Generator<Message> {
  const readsTime = hasCapability(capabilities, "server-time");
  for (const announcement of messages) {
    for (const line of reduce(announcement, capabilities)) {
      if (readsTime || line.command === "BATCH") yield line;
      else yield* withTimeInText(line, timeLabel(announcement.stamp.time, now));
    }
  }
}

/** `[14:05:09]`, with the date too for another day, in the server's time zone. */
function timeLabel(time: number, now: number): ByteString {
  const date = new Date(time);
  const clock = timeOfDay(date);
  if (date.toDateString() === new Date(now).toDateString()) return `[${clock}]`;
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join("-");
  return `[${day} ${clock}]`;
}

/** A line that no longer fits becomes two, so that no text is cut. */
function withTimeInText(line: Message, label: ByteString): Message[] {
  const [target = "", whole = ""] = line.params;
  if (whole === "" || line.tags?.has(CONCAT_TAG)) return [line];
  const isAction = whole.startsWith(ACTION_PREFIX);
  const [opening, closing] = isAction ? [ACTION_PREFIX, "\x01"] : ["", ""];
  const text = isAction && whole.endsWith(closing) ? whole.slice(0, -1) : whole;
  const lineWith = (part: ByteString): Message => (
    { ...line, params: [target, `${opening}${label} ${part}${closing}`] }
  );
  const parts = wrapLines(
    [{ text: text.slice(opening.length), concat: false }],
    roomIn(lineWith("")),
  );
  return parts.map((part) => lineWith(part.text));
}
