import type { Text } from "../protocol/bytes.ts";
import { type Level, PRIORITIES } from "./create_log.ts";
import { escapeControls } from "./escape_controls.ts";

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
