import { Buffer } from "node:buffer";

/** How IRC's lines lie in the bytes of a connection. */
export interface Framing {
  /** `lines` each end in CRLF. */
  encode(lines: string): Uint8Array;
  /** Passes on where each whole line starts and ends, and gives the offset after the last. */
  split(buffer: Uint8Array, filled: number, take: (start: number, end: number) => void): number;
}

const LINE_FEED = 0x0a;

/** Each line ends in CRLF, as on TCP and TLS. */
export const PLAIN_LINES: Framing = {
  encode: (lines) => Buffer.from(lines, "latin1"),
  split(buffer, filled, take) {
    let start = 0;
    while (start < filled) {
      const lineFeed = buffer.indexOf(LINE_FEED, start);
      if (lineFeed < 0 || lineFeed >= filled) break;
      take(start, lineFeed - 1);
      start = lineFeed + 1;
    }
    return start;
  },
};
