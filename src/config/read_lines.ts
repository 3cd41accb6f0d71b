import {
  type ByteString,
  fromOctets,
  fromText,
  isUtf8,
  type Text,
  toOctets,
  toText,
} from "../protocol/bytes.ts";
import { KEEP_BYTES, looksWestern } from "./file_charset.ts";

export interface Line {
  /** UTF-8, unless `FileCharset` keeps the bytes. Without the line ending. */
  readonly text: ByteString;
  /** Whether the file held this line in Latin-1. */
  readonly wasLatin1: boolean;
  /** Whether it was probably read in the wrong charset. */
  readonly isDoubtful?: boolean;
}

const UTF8_MARK = /^(?:\xef\xbb\xbf)+/;
const UTF8_CHARACTER_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/**
 * Reads a text file in whichever encoding and line ending an editor gave it. `charset` is the value
 * of `FileCharset`.
 */
export async function readLines(path: Text, charset: Text): Promise<Line[]> {
  return decodeLines(await Deno.readFile(path), charset);
}

function decodeLines(octets: Uint8Array, charset: Text): Line[] {
  const wide = utf16Encoding(octets);
  const bytes = wide ? fromText(new TextDecoder(wide).decode(octets)) : fromOctets(octets);
  const lines = bytes.replaceAll("\0", "").split(/\r*\n|\r/);
  if (lines.at(-1) === "") lines.pop();
  const texts = lines.map((line) => line.replace(UTF8_MARK, ""));
  // Line by line, since files that were joined or edited on several systems mix encodings.
  if (charset === "") return texts.map(guessLine);
  // The whole file decides, since a short line in another charset can pass for UTF-8.
  const staysAsItIs = charset === KEEP_BYTES || isUtf8(bytes);
  return texts.map((text) => staysAsItIs ? { text, wasLatin1: false } : convertLine(text, charset));
}

function convertLine(text: ByteString, charset: Text): Line {
  const decoded = new TextDecoder(charset).decode(toOctets(text));
  return { text: fromText(decoded), wasLatin1: false, isDoubtful: decoded.includes("\ufffd") };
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

function guessLine(text: ByteString): Line {
  const pieces = text.match(UTF8_CHARACTER_OR_STRAY) ?? [];
  const strays = pieces.filter((piece) => piece.length === 1).length;
  if (strays === 0) return { text, wasLatin1: false };
  // A stray byte in a line of UTF-8 must not spoil the rest; but Latin-1, too, can look like UTF-8
  // in places, as "ß«" does.
  const converted = strays * 2 >= pieces.length
    ? fromLatin1(text)
    : text.replace(UTF8_CHARACTER_OR_STRAY, (it) => it.length === 1 ? fromLatin1(it) : it);
  return { text: converted, wasLatin1: true, isDoubtful: !looksWestern(toText(converted)) };
}

/** Windows-1252 is what Windows editors mean by Latin-1; it has "€" where that has controls. */
function fromLatin1(bytes: ByteString): ByteString {
  return fromText(new TextDecoder("windows-1252").decode(toOctets(bytes)));
}

/** Whether a line of the configuration or of a key file is a comment. */
export function isComment(line: ByteString): boolean {
  return /^[#;]/.test(trim(line));
}
