import { Buffer, isUtf8 } from "node:buffer";
import type { Duplex } from "node:stream";
// @ts-types="@types/ws"
import type { WebSocket } from "ws";
import { LIMITS } from "../../protocol/limits.ts";
import type { Stream } from "../stream.ts";
import { closeGracefully } from "../streams/close_gracefully.ts";
import { Inbox } from "../streams/inbox.ts";

const CR = 0x0d;
const LF = 0x0a;
const AT_SIGN = 0x40;
const CRLF = Uint8Array.of(CR, LF);
const NOTHING: Buffer = Buffer.alloc(0);
const NORMAL_CLOSURE = 1000;

/** A WebSocket as a stream of IRC lines: one message is one line, without its line end. */
export class WebSocketStream implements Stream {
  readonly #webSocket: WebSocket;
  readonly #socket: Duplex;
  readonly #binary: boolean;
  readonly #inbox: Inbox;
  #unfinishedLine = NOTHING;
  #failWrite: ((error: Error) => void) | undefined;

  /** `socket` is the one beneath `webSocket`. */
  constructor(webSocket: WebSocket, socket: Duplex, binary: boolean) {
    const inbox = new Inbox(webSocket);
    this.#webSocket = webSocket;
    this.#socket = socket;
    this.#binary = binary;
    this.#inbox = inbox;
    webSocket.on("message", (line: Buffer) => inbox.push(Buffer.concat([line, CRLF])));
    webSocket.on("error", (error) => inbox.end(error));
    webSocket.on("close", () => {
      inbox.end();
      this.#failWrite?.(new Error("Connection closed"));
    });
    // `ws` has answered a close frame and waits for the peer to hang up; a browser waits for us.
    socket.on("finish", () => socket.destroy());
  }

  read(buffer: Uint8Array): Promise<number | null> {
    return this.#inbox.read(buffer);
  }

  async write(bytes: Uint8Array): Promise<number> {
    const lines = this.#takeLines(bytes);
    if (lines.length === 0) return bytes.length;
    try {
      await new Promise<void>((resolve, reject) => {
        this.#failWrite = reject;
        this.#send(lines, (error) => error ? reject(error) : resolve());
      });
    } finally {
      this.#failWrite = undefined;
    }
    return bytes.length;
  }

  close(): void {
    this.#inbox.end();
    if (this.#failWrite) return void this.#socket.destroy();
    this.#webSocket.close(NORMAL_CLOSURE);
    closeGracefully(this.#socket);
  }

  /** All frames leave in one write. */
  #send(lines: readonly Buffer[], done: (error?: Error) => void): void {
    const binary = this.#binary;
    this.#socket.cork();
    lines.forEach((line, index) => {
      // A browser drops the connection over invalid UTF-8 in a text message.
      const message = binary || isUtf8(line) ? line : asText(line);
      this.#webSocket.send(message, { binary }, index === lines.length - 1 ? done : undefined);
    });
    this.#socket.uncork();
  }

  #takeLines(bytes: Uint8Array): Buffer[] {
    const text = Buffer.concat([this.#unfinishedLine, bytes]);
    const lines: Buffer[] = [];
    let start = 0;
    for (let end; (end = text.indexOf(LF, start)) >= 0; start = end + 1) {
      lines.push(text.subarray(start, text[end - 1] === CR ? end - 1 : end));
    }
    this.#unfinishedLine = start < text.length ? Buffer.from(text.subarray(start)) : NOTHING;
    return lines;
  }
}

/** Reads a line that is not valid UTF-8. Its tags and the rest each have a limit of their own. */
function asText(line: Buffer): string {
  const start = line[0] === AT_SIGN ? line.indexOf(" ") + 1 : 0;
  return decodeWithin(line.subarray(0, start), LIMITS.clientTags) +
    decodeWithin(line.subarray(start), LIMITS.line);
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
