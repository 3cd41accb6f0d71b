import type { ByteString } from "./bytes.ts";

/** A name in the one spelling under which it is looked up. */
export type Folded = ByteString & { readonly folded: true };

const HIGH_BYTE = /[\x80-\xff]/;

/** CASEMAPPING=ascii. `toLowerCase` alone would also change the bytes of UTF-8 characters. */
export function foldCase(name: ByteString): Folded {
  const lower = HIGH_BYTE.test(name)
    ? name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
    : name.toLowerCase();
  return lower as Folded;
}

/** For commands and other keywords. `toUpperCase` alone would turn some bytes into wide ones. */
export function upperCase(word: ByteString): ByteString {
  return word.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

export function sameName(one: ByteString, other: ByteString): boolean {
  return one.length === other.length && foldCase(one) === foldCase(other);
}
