import type { ByteString } from "./bytes.ts";

/** Whether a text is a CTCP other than ACTION, which is only a way of speaking. */
export function isCtcpRequest(text: ByteString): boolean {
  return text[0] === "\x01" && !text.startsWith("\x01ACTION ") && text !== "\x01ACTION\x01";
}
