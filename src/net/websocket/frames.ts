import { Buffer, isUtf8 } from "node:buffer";
import { LIMITS } from "../../protocol/limits.ts";

const CR = 0x0d;
const LF = 0x0a;
const AT_SIGN = 0x40;

// RFC 6455, section 5.2. A server's frames have no mask.
const FINAL_TEXT = 0x81;
const FINAL_BINARY = 0x82;
const TWO_BYTE_LENGTH = 126;
const EIGHT_BYTE_LENGTH = 127;
const LONGEST_HEADER = 10;

const USUAL_BYTES = 64 * 1024;
const usual = Buffer.allocUnsafeSlow(USUAL_BYTES);

/** A channel's members are sent the same object one after another, and it is framed once. */
let last: { lines: Uint8Array; binary: boolean; frames: Uint8Array } | undefined;

/**
 * Makes one WebSocket frame of each line, without its line end. `lines` must end with one. The
 * result is valid until the next call. `ws` could do this, at the price of several buffers and a
 * stream's write for each line.
 */
export function frameLines(lines: Uint8Array, binary: boolean): Uint8Array {
  if (last?.lines !== lines || last.binary !== binary) {
    last = { lines, binary, frames: makeFrames(lines, binary) };
  }
  return last.frames;
}

function makeFrames(lines: Uint8Array, binary: boolean): Uint8Array {
  // A browser drops the connection over invalid UTF-8 in a text message.
  const isClean = binary || isUtf8(lines);
  let frames = usual;
  let size = 0;
  for (let start = 0, end; (end = lines.indexOf(LF, start)) >= 0; start = end + 1) {
    const line = lines.subarray(start, lines[end - 1] === CR ? end - 1 : end);
    const message = isClean || isUtf8(line) ? line : asText(line);
    const needed = size + LONGEST_HEADER + message.length;
    if (needed > frames.length) frames = Buffer.concat([frames.subarray(0, size)], needed * 2);
    frames[size] = binary ? FINAL_BINARY : FINAL_TEXT;
    size = writeLength(frames, size + 1, message.length);
    frames.set(message, size);
    size += message.length;
  }
  return new Uint8Array(frames.buffer, frames.byteOffset, size);
}

/** Gives the position after the length. */
function writeLength(frames: Buffer, at: number, length: number): number {
  if (length < TWO_BYTE_LENGTH) {
    frames[at] = length;
    return at + 1;
  }
  frames[at] = length <= 0xffff ? TWO_BYTE_LENGTH : EIGHT_BYTE_LENGTH;
  return length <= 0xffff
    ? frames.writeUInt16BE(length, at + 1)
    : frames.writeBigUInt64BE(BigInt(length), at + 1);
}

/** Mends a line that is not valid UTF-8. Its tags and the rest each have a limit of their own. */
function asText(bytes: Uint8Array): Uint8Array {
  const line = Buffer.from(bytes);
  const start = line[0] === AT_SIGN ? line.indexOf(" ") + 1 : 0;
  return Buffer.from(
    decodeWithin(line.subarray(0, start), LIMITS.clientTags) +
      decodeWithin(line.subarray(start), LIMITS.line),
  );
}

/**
 * Replaces invalid bytes with U+FFFD. That takes three bytes, so where the result would pass the
 * limit, a question mark stands in its place and nothing has to be cut.
 */
function decodeWithin(bytes: Buffer, limit: number): string {
  const text = bytes.toString("utf8");
  const fits = Buffer.byteLength(text) <= Math.max(limit, bytes.length);
  return fits ? text : text.replaceAll("\ufffd", "?");
}
