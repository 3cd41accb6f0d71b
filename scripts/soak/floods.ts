import { Buffer } from "node:buffer";

/** Its members are the flooders who never read, and an honest witness. */
export const FLOODED_CHANNEL = "#flood";

export interface Flood {
  /** Whether it takes what the daemon sends. */
  readonly reads: boolean;
  /** All that one connection sends, at once. `channel` is one of the honest clients'. */
  script(nick: string, channel: string, serial: number): string;
}

function hello(nick: string): string {
  return `CAP REQ :message-tags\r\nNICK ${nick}\r\nUSER flood 0 * :Flood\r\nCAP END\r\n`;
}

function noise(bytes: number): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(bytes))).toString("latin1");
}

export const FLOODS: Readonly<Record<string, Flood>> = {
  "fast talker": {
    reads: true,
    script(nick, channel) {
      // The long tag fills the queues of those who never read, even at the throttle's pace.
      const large = `@+pad=${"x".repeat(4000)} PRIVMSG ${FLOODED_CHANNEL} :flood\r\n`;
      const small = `PRIVMSG ${channel} :${"flood ".repeat(60)}\r\n`;
      return `${hello(nick)}JOIN ${channel}\r\n${(large.repeat(3) + small).repeat(50)}`;
    },
  },
  "member who never reads": {
    reads: false,
    script: (nick, channel) => `${hello(nick)}JOIN ${FLOODED_CHANNEL},${channel}\r\n`,
  },
  "joiner": {
    reads: true,
    script(nick, channel) {
      const round = (index: number): string =>
        `JOIN ${channel},#${nick}-${index}\r\nPART ${channel},#${nick}-${index}\r\n`;
      return hello(nick) + Array.from({ length: 500 }, (_, index) => round(index)).join("");
    },
  },
  "garbage": {
    reads: true,
    script(nick, _channel, serial) {
      const bytes = serial % 2 ? noise(60_000) : "x".repeat(100_000);
      return serial % 4 < 2 ? bytes : hello(nick) + bytes;
    },
  },
};
