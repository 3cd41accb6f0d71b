import type { Text } from "../protocol/bytes.ts";

/** What ends a line, drives a terminal, or turns the direction of text around. */
const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Spells control characters as `\u001b`, which reads the same in text and inside JSON. */
export function escapeControls(text: Text): Text {
  return text.replace(CONTROLS, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
