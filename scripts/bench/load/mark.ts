// A checked message ends in `=` and its number, in a fixed width, so it can be read from the bytes.

const DIGITS = 9;
const EQUALS = 0x3d;
const ZERO = 0x30;

export function writeMark(number: number): string {
  return `=${String(number).padStart(DIGITS, "0")}`;
}

/** The number at the end of a line, or -1 if there is none. */
export function readMark(bytes: Uint8Array, start: number, end: number): number {
  if (end - start <= DIGITS || bytes[end - DIGITS - 1] !== EQUALS) return -1;
  let number = 0;
  for (let index = end - DIGITS; index < end; index++) {
    const digit = bytes[index]! - ZERO;
    if (digit < 0 || digit > 9) return -1;
    number = number * 10 + digit;
  }
  return number;
}
