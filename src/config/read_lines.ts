import { type ByteString, fromOctets, fromText, type Text, toOctets } from "../protocol/bytes.ts";

export interface Line {
  /** UTF-8, without the line ending. */
  readonly text: ByteString;
  /** Whether the file held this line in Latin-1. */
  readonly wasLatin1: boolean;
}

const UTF8_MARK = /^(?:\xef\xbb\xbf)+/;
const UTF8_CHARACTER_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Reads a text file in whichever encoding and line ending an editor gave it. */
export async function readLines(path: Text): Promise<Line[]> {
  return decodeLines(await Deno.readFile(path));
}

function decodeLines(octets: Uint8Array): Line[] {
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
  const pieces = text.match(UTF8_CHARACTER_OR_STRAY) ?? [];
  const strays = pieces.filter((piece) => piece.length === 1).length;
  if (strays === 0) return { text, wasLatin1: false };
  // A stray byte in a line of UTF-8 must not spoil the rest; but Latin-1, too, can look like UTF-8
  // in places, as "ß«" does.
  const converted = strays * 2 >= pieces.length
    ? fromLatin1(text)
    : text.replace(UTF8_CHARACTER_OR_STRAY, (it) => it.length === 1 ? fromLatin1(it) : it);
  return { text: converted, wasLatin1: true };
}

/** Windows-1252 is what Windows editors mean by Latin-1; it has "€" where that has controls. */
function fromLatin1(bytes: ByteString): ByteString {
  return fromText(new TextDecoder("windows-1252").decode(toOctets(bytes)));
}
