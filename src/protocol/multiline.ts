import type { ByteString } from "./bytes.ts";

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
