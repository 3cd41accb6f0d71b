import {
  type ByteString,
  fromOctets,
  fromText,
  type Text,
  toOctets,
  toText,
} from "../protocol/bytes.ts";
import { LIMITS } from "../protocol/limits.ts";

/** Translates whole lines for a client that doesn't speak UTF-8. Tags stay in UTF-8. */
export interface Charset {
  toUtf8(line: ByteString): ByteString;
  fromUtf8(line: ByteString): ByteString;
}

const ASCII = String.fromCharCode(...Array(128).keys());

/** The charsets that lie in files of their own. */
const LARGE_CHARSETS = ["shift_jis", "euc-jp", "gb18030", "euc-kr", "big5"];

/** Loads what CHARCONV would otherwise load at its first use. */
export async function loadCharsets(): Promise<void> {
  await Promise.all(LARGE_CHARSETS.map(openCharset));
}

/** Undefined for an unknown charset, and for one such as UTF-16 that can't carry the protocol. */
export async function openCharset(name: string): Promise<Charset | undefined> {
  const { default: iconv } = await import("iconv-lite");
  if (!/^[\w.:-]{1,40}$/.test(name) || !iconv.encodingExists(name)) return undefined;
  const encode = (text: Text): ByteString => fromOctets(iconv.encode(text, name));
  if (encode(ASCII) !== ASCII) return undefined;
  return {
    toUtf8: sparingTags((body) => fromText(iconv.decode(toOctets(body), name))),
    fromUtf8: sparingTags((body) => {
      const text = toText(body);
      // What isn't UTF-8 is in some other client's charset, and passes unchanged as everywhere.
      return fromText(text) === body ? encodeToFit(text, encode) : body;
    }),
  };
}

function sparingTags(convert: (body: ByteString) => ByteString): (line: ByteString) => ByteString {
  return (line) => {
    const start = line.startsWith("@") ? line.indexOf(" ") + 1 : 0;
    return line.slice(0, start) + convert(line.slice(start));
  };
}

/** In GB18030 some characters are longer than in UTF-8. */
function encodeToFit(text: Text, encode: (text: Text) => ByteString): ByteString {
  const whole = encode(text);
  if (whole.length <= LIMITS.line) return whole;
  let fitting: ByteString = "";
  for (const character of text) {
    const encoded = encode(character);
    if (fitting.length + encoded.length > LIMITS.line) break;
    fitting += encoded;
  }
  return fitting;
}
