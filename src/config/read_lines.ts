import { type ByteString, fromOctets, fromText, type Text, toOctets } from "../protocol/bytes.ts";

export interface Line {
  /** UTF-8, without the line ending. */
  readonly text: ByteString;
  /** Whether the file held this line in Latin-1. */
  readonly wasLatin1: boolean;
}

const UTF8_MARK = /^(?:\xef\xbb\xbf)+/;
const NON_ASCII = /[\x80-\xff]/;

/** Reads a text file in whichever encoding and line ending an editor gave it. */
export async function readLines(path: Text): Promise<Line[]> {
  return decodeLines(await Deno.readFile(path));
}

export function decodeLines(octets: Uint8Array): Line[] {
  const wide = utf16Encoding(octets);
  const bytes = wide ? fromText(new TextDecoder(wide).decode(octets)) : fromOctets(octets);
  const lines = bytes.replaceAll("\0", "").split(/\r*\n|\r/);
  if (lines.at(-1) === "") lines.pop();
  // Line by line, since files that were joined or edited on several systems mix encodings.
  return lines.map((line) => decodeLine(line.replace(UTF8_MARK, "")));
}

/** Removes ASCII white space only: `String.trim` would also take 0xA0, the last byte of "à". */
export function trim(bytes: ByteString): ByteString {
  return bytes.replace(/^[ \t\v\f]+|(?<![ \t\v\f])[ \t\v\f]+$/g, "");
}

function utf16Encoding([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (first && second === 0) return "utf-16le";
  if (first === 0 && second) return "utf-16be";
  return undefined;
}

function decodeLine(text: ByteString): Line {
  if (!NON_ASCII.test(text)) return { text, wasLatin1: false };
  const octets = toOctets(text);
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(octets);
    return { text, wasLatin1: false };
  } catch {
    return { text: fromText(new TextDecoder("windows-1252").decode(octets)), wasLatin1: true };
  }
}
