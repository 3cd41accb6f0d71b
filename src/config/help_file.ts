import type { ByteString } from "../protocol/bytes.ts";
import { upperCase } from "../protocol/fold_case.ts";
import { trim } from "./read_lines.ts";

/**
 * Reads ngIRCd's help format: a line `- TOPIC`, then the lines that start with a tab, where a lone
 * dot stands for an empty line. Topics are upper-cased; `Intro` is also the topic "".
 */
export function parseHelpFile(lines: readonly ByteString[]): Map<ByteString, ByteString[]> {
  const topics = new Map<ByteString, ByteString[]>();
  let body: ByteString[] | undefined;
  for (const line of lines) {
    if (line.startsWith("- ")) {
      const topic = upperCase(trim(line.slice(2)));
      body = [];
      if (!topics.has(topic)) topics.set(topic, body);
    } else if (line.startsWith("\t")) body?.push(trim(line) === "." ? "" : line.slice(1));
    else body = undefined;
  }
  const introduction = topics.get("INTRO");
  if (introduction) topics.set("", introduction);
  return topics;
}
