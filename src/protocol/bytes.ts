import { Buffer } from "node:buffer";

/**
 * IRC text: one character, 0 to 255, for each byte on the wire, so `length` counts bytes and what
 * is not UTF-8 passes through unchanged. The marker is optional so that ASCII literals need no
 * cast, while a {@link Text} is still refused.
 */
export type ByteString = string & { readonly encoding?: "bytes" };

/** Unicode text, as paths, logs and libraries use it. */
export type Text = string & { readonly encoding?: "unicode" };

const NON_ASCII = /[\u0080-\uffff]/;

/** The UTF-8 bytes of a text. */
export function fromText(text: Text): ByteString {
  return NON_ASCII.test(text) ? Buffer.from(text, "utf8").toString("latin1") : text as string;
}

/** Reads bytes as UTF-8; invalid sequences become U+FFFD. */
export function toText(bytes: ByteString): Text {
  return NON_ASCII.test(bytes) ? Buffer.from(bytes, "latin1").toString("utf8") : bytes as string;
}

/** `TextDecoder("latin1")` is Windows-1252 and would change 27 bytes, hence `Buffer`. */
export function fromOctets(octets: Uint8Array): ByteString {
  return Buffer.from(octets.buffer, octets.byteOffset, octets.length).toString("latin1");
}

export function toOctets(bytes: ByteString): Uint8Array {
  return Buffer.from(bytes, "latin1");
}

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** Cuts to at most `limit` bytes, never inside a UTF-8 character. */
export function truncate(bytes: ByteString, limit: number): ByteString {
  if (bytes.length <= limit) return bytes;
  let start = limit;
  while (start > 0 && limit - start < 3 && isContinuation(bytes.charCodeAt(start))) start--;
  const splitsCharacter = start < limit && bytes.charCodeAt(start) >= 0xc2;
  return bytes.slice(0, Math.max(0, splitsCharacter ? start : limit));
}
