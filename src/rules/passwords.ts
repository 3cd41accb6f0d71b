import type { ByteString } from "../protocol/bytes.ts";

/** Takes a time that depends on the length of `given` alone. */
export function sameSecret(expected: ByteString, given: ByteString): boolean {
  let difference = expected.length ^ given.length;
  for (let index = 0; index < given.length; index++) {
    difference |= given.charCodeAt(index) ^ expected.charCodeAt(index % expected.length);
  }
  return difference === 0;
}
