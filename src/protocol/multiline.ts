import { type ByteString, truncate } from "./bytes.ts";

export const MULTILINE_BATCH = "draft/multiline";
export const CONCAT_TAG = "draft/multiline-concat";

/** One protocol line of a multiline message. It may be empty. */
export interface TextLine {
  readonly text: ByteString;
  /** Continues the line before it, with no line break between them. */
  readonly concat: boolean;
}

/** The whole text, with a line feed at each break. */
export function joinLines(lines: readonly TextLine[]): ByteString {
  return lines.map(({ text, concat }, index) => concat || index === 0 ? text : `\n${text}`)
    .join("");
}

/** The separate messages that stand for the lines where batches are not understood. */
export function plainTexts(lines: readonly TextLine[]): ByteString[] {
  return lines.map(({ text }) => text).filter((text) => text !== "");
}

/**
 * Breaks each line that is longer than `room` into lines that continue each other, after a space
 * where there is one. The whole text stays the same.
 */
export function wrapLines(lines: readonly TextLine[], room: number): TextLine[] {
  const wrapped: TextLine[] = [];
  for (let { text, concat } of lines) {
    while (text.length > room) {
      const fitting = truncate(text, room);
      const afterSpace = fitting.lastIndexOf(" ") + 1;
      const end = afterSpace > room / 2 ? afterSpace : fitting.length;
      wrapped.push({ text: text.slice(0, end), concat });
      [text, concat] = [text.slice(end), true];
    }
    wrapped.push({ text, concat });
  }
  return wrapped;
}
