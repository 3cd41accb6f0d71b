import type { ByteString } from "./bytes.ts";

type State = [number, number, number];

const MIX_ROTATIONS = [4, 6, 8, 16, 19, 4];
const FINAL_ROTATIONS = [14, 11, 25, 16, 4, 14, 24];

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Bob Jenkins's public-domain hash `hashlittle`. It is not cryptographic. */
export function lookup3(bytes: ByteString, initial: number): number {
  const start = (0xdeadbeef + bytes.length + initial) | 0;
  let state: State = [start, start, start];
  for (let at = 0; at < bytes.length; at += 12) {
    const [a, b, c] = state;
    state = [a + wordAt(bytes, at), b + wordAt(bytes, at + 4), c + wordAt(bytes, at + 8)];
    if (at + 12 >= bytes.length) return finish(state);
    state = mix(state);
  }
  return start >>> 0;
}

/** Little-endian. Past the end `charCodeAt` gives NaN, which counts as the zero that pads. */
function wordAt(bytes: ByteString, at: number): number {
  return bytes.charCodeAt(at) | bytes.charCodeAt(at + 1) << 8 | bytes.charCodeAt(at + 2) << 16 |
    bytes.charCodeAt(at + 3) << 24;
}

/** Each round does the same, with the three words shifted by one place. */
function mix([a, b, c]: State): State {
  for (const bits of MIX_ROTATIONS) [a, b, c] = [b, (c + b) | 0, (a - c) ^ rotate(c, bits)];
  return [a, b, c];
}

function finish([a, b, c]: State): number {
  for (const bits of FINAL_ROTATIONS) [a, b, c] = [b, ((c ^ b) - rotate(b, bits)) | 0, a];
  return b >>> 0;
}
