import type { ByteString } from "./bytes.ts";
import type { Message, Tags } from "./message.ts";
import { parseTags } from "./tags.ts";

const SPACE = 0x20;
const COLON = 0x3a;
const AT = 0x40;

/** Reads a line without its line end. Gives undefined where it holds no command. */
export function parseMessage(line: ByteString): Message | undefined {
  let tags: Tags | undefined;
  let source: ByteString | undefined;
  let command: ByteString | undefined;
  const params: ByteString[] = [];

  for (let start = 0; start < line.length;) {
    const first = line.charCodeAt(start);
    if (first === SPACE) {
      start++;
      continue;
    }
    if (first === COLON && command !== undefined) {
      params.push(line.slice(start + 1));
      break;
    }
    let end = line.indexOf(" ", start);
    if (end < 0) end = line.length;
    if (command !== undefined) params.push(line.slice(start, end));
    else if (first === AT && start === 0) tags = parseTags(line.slice(1, end));
    else if (first === COLON && source === undefined) source = line.slice(start + 1, end);
    else command = line.slice(start, end);
    start = end + 1;
  }
  return command === undefined ? undefined : { tags, source, command, params };
}

/** Whether the tags, and the rest of the line, each keep within their own limit. */
export function fitsLimits(line: ByteString, tagLimit: number, restLimit: number): boolean {
  if (line.charCodeAt(0) !== AT) return line.length <= restLimit;
  const space = line.indexOf(" ");
  const tagsEnd = space < 0 ? line.length : space;
  return tagsEnd - 1 <= tagLimit && line.length - tagsEnd - 1 <= restLimit;
}
