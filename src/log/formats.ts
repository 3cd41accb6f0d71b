import type { Text } from "../protocol/bytes.ts";
import { type Level, PRIORITIES } from "./create_log.ts";

/** Renders a message as exactly one line, without its line end. */
export type Format = (level: Level, message: Text, time: Date) => Text;

/** conf/fail2ban.conf is anchored on these layouts. */
export const FORMATS = {
  text: (level, message, time) => `${time.toISOString()} ${level} ${escapeControls(message)}`,
  json: (level, message, time) => escapeControls(JSON.stringify({ time, level, message })),
  /** The journal keeps the time itself, and reads the priority from the prefix. */
  journal: (level, message) => `<${PRIORITIES[level]}>${escapeControls(message)}`,
  /** Syslog adds the time and the priority. */
  bare: (_level, message) => escapeControls(message),
} as const satisfies Record<string, Format>;

/** What ends a line, drives a terminal, or turns the direction of text around. */
const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Spells control characters as `\u001b`, which reads the same in text and inside JSON. */
export function escapeControls(text: Text): Text {
  return text.replace(CONTROLS, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
