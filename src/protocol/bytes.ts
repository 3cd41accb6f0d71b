/**
 * IRC text: one character, 0 to 255, for each byte on the wire, so `length` counts bytes and what
 * is not UTF-8 passes through unchanged. The marker is optional so that ASCII literals need no
 * cast, while a {@link Text} is still refused.
 */
export type ByteString = string & { readonly encoding?: "bytes" };

/** Unicode text, as paths, logs and libraries use it. */
export type Text = string & { readonly encoding?: "unicode" };

const NON_ASCII = /[\u0080-\uffff]/;

/** What is used here of Node's `Buffer`. */
interface Buffers {
  from(text: string, encoding: string): Uint8Array & { toString(encoding: string): string };
  from(memory: ArrayBufferLike, at: number, length: number): { toString(encoding: string): string };
}

/**
 * Node's `Buffer`, which converts fastest. It is undefined in the web client, which shares this
 * file.
 */
const { Buffer: buffers } = globalThis as unknown as { Buffer?: Buffers };

/** The UTF-8 bytes of a text. */
export function fromText(text: Text): ByteString {
  if (!NON_ASCII.test(text)) return text as string;
  return buffers?.from(text, "utf8").toString("latin1") ??
    fromOctets(new TextEncoder().encode(text));
}

/** Reads bytes as UTF-8; invalid sequences become U+FFFD. */
export function toText(bytes: ByteString): Text {
  if (!NON_ASCII.test(bytes)) return bytes as string;
  return buffers?.from(bytes, "latin1").toString("utf8") ??
    new TextDecoder("utf-8", { ignoreBOM: true }).decode(toOctets(bytes));
}

/** The bytes with U+FFFD in place of each sequence that is not UTF-8. */
export function mendUtf8(bytes: ByteString): ByteString {
  return fromText(toText(bytes));
}

/** Whether the bytes are valid UTF-8. */
export function isUtf8(bytes: ByteString): boolean {
  return mendUtf8(bytes) === bytes;
}

/**
 * Makes a character of each byte. `TextDecoder("latin1")` is Windows-1252, and would change 27 of
 * them.
 */
export function fromOctets(octets: Uint8Array): ByteString {
  return buffers?.from(octets.buffer, octets.byteOffset, octets.length).toString("latin1") ??
    Array.from(octets, (octet) => String.fromCharCode(octet)).join("");
}

export function toOctets(bytes: ByteString): Uint8Array {
  return buffers?.from(bytes, "latin1") ?? Uint8Array.from(bytes, (byte) => byte.charCodeAt(0));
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

/** Sorts by the bytes, and so in the same way on every server and in every locale. */
export function compareBytes(one: ByteString, other: ByteString): number {
  return Number(one > other) - Number(one < other);
}
