/**
 * As much of a WebSocket client (RFC 6455) as the load needs. A library would make an event and a
 * string of each message, and the load generator would then cost more than the daemon.
 */
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { writeAll } from "../../../src/net/stream.ts";
import type { Framing } from "./framing.ts";

const WHOLE_TEXT_MESSAGE = 0x81;
const CLOSE = 0x88;
const MASKED = 0x80;
/** In place of a length, it says that the next two bytes hold it. */
const LONG = 126;

/** Asks for the text subprotocol, as the web client does, and waits for the daemon's consent. */
export async function upgradeToWebSocket(conn: Deno.Conn, host: string): Promise<void> {
  const request = [
    "GET / HTTP/1.1",
    `Host: ${host}`,
    "Connection: Upgrade",
    "Upgrade: websocket",
    "Sec-WebSocket-Version: 13",
    `Sec-WebSocket-Key: ${randomBytes(16).toString("base64")}`,
    "Sec-WebSocket-Protocol: text.ircv3.net",
  ];
  await writeAll(conn, Buffer.from(`${request.join("\r\n")}\r\n\r\n`));
  const buffer = Buffer.alloc(1024);
  let answer = "";
  while (!answer.includes("\r\n\r\n")) {
    const count = await conn.read(buffer);
    if (!count) break;
    answer += buffer.toString("latin1", 0, count);
  }
  if (!/^HTTP\/1.1 101 .*\r\n\r\n$/s.test(answer)) {
    throw new Error(`The daemon refused a WebSocket: ${answer}`);
  }
}

/** Each line is one text message. */
export const WEB_SOCKET_FRAMES: Framing = {
  encode: (lines) => Buffer.concat(lines.split("\r\n").slice(0, -1).map(maskedFrame)),
  split(buffer, filled, take) {
    let offset = 0;
    while (offset + 2 <= filled) {
      const kind = buffer[offset]!;
      if (kind === CLOSE) throw new Error("was dropped");
      if (kind !== WHOLE_TEXT_MESSAGE) throw new Error(`got a frame that begins with ${kind}`);
      const isLong = buffer[offset + 1] === LONG;
      const start = offset + (isLong ? 4 : 2);
      if (start > filled) break;
      const length = isLong ? buffer[offset + 2]! << 8 | buffer[offset + 3]! : buffer[offset + 1]!;
      if (start + length > filled) break;
      take(start, start + length);
      offset = start + length;
    }
    return offset;
  },
};

function maskedFrame(line: string): Uint8Array {
  const { length } = line;
  const size = length < LONG ? [MASKED | length] : [MASKED | LONG, length >> 8, length & 0xff];
  const mask = crypto.getRandomValues(new Uint8Array(4));
  const text = Buffer.from(line, "latin1").map((byte, index) => byte ^ mask[index % 4]!);
  return Buffer.concat([Uint8Array.of(WHOLE_TEXT_MESSAGE, ...size), mask, text]);
}
