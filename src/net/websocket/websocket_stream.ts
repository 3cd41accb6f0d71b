import { Buffer } from "node:buffer";
// @ts-types="@types/ws"
import type { WebSocket } from "ws";
import type { Stream } from "../stream.ts";
import { closeGracefully } from "../streams/close_gracefully.ts";
import { Inbox } from "../streams/inbox.ts";
import type { StreamDuplex } from "../streams/stream_duplex.ts";
import { frameLines } from "./frames.ts";

const LF = 0x0a;
const CRLF = Uint8Array.of(0x0d, LF);
const NORMAL_CLOSURE = 1000;

/**
 * A WebSocket as a stream of IRC lines: one message is one line, without its line end. `ws` reads
 * the frames, and answers pings and closes. Outgoing lines are framed here, without `ws`.
 */
export class WebSocketStream implements Stream {
  readonly #webSocket: WebSocket;
  readonly #socket: StreamDuplex;
  readonly #binary: boolean;
  readonly #inbox: Inbox;
  #unfinishedLine: Uint8Array | undefined;
  #failWrite: ((error: Error) => void) | undefined;

  /** `socket` is the one beneath `webSocket`. */
  constructor(webSocket: WebSocket, socket: StreamDuplex, binary: boolean) {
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

  writeNow(bytes: Uint8Array): number {
    if (!this.#isOpen || !this.#socket.isIdle) return 0;
    this.#socket.writeThrough(this.#frame(bytes));
    return bytes.length;
  }

  async write(bytes: Uint8Array): Promise<number> {
    if (!this.#isOpen) throw new Error("Connection closed");
    // `frameLines` takes the same object for the same lines, so a buffer that the caller may refill
    // gets a new view. The frames are copied, because its next call overwrites them.
    const frames = this.#frame(bytes.subarray()).slice();
    try {
      await new Promise<void>((resolve, reject) => {
        this.#failWrite = reject;
        this.#socket.write(frames, (error) => error ? reject(error) : resolve());
      });
    } finally {
      this.#failWrite = undefined;
    }
    return bytes.length;
  }

  /** A pending read ends with the socket, so that a stop waits for the lines still on their way. */
  close(): void {
    if (this.#failWrite) return void this.#socket.destroy();
    this.#webSocket.close(NORMAL_CLOSURE);
    closeGracefully(this.#socket);
  }

  /** No message may follow a close frame. */
  get #isOpen(): boolean {
    return this.#webSocket.readyState === this.#webSocket.OPEN;
  }

  /** The frames of the complete lines. An unfinished one is kept for the next write. */
  #frame(bytes: Uint8Array): Uint8Array {
    if (!this.#unfinishedLine && bytes[bytes.length - 1] === LF) {
      return frameLines(bytes, this.#binary);
    }
    const text = this.#unfinishedLine ? Buffer.concat([this.#unfinishedLine, bytes]) : bytes;
    const end = text.lastIndexOf(LF) + 1;
    this.#unfinishedLine = end < text.length ? Uint8Array.from(text.subarray(end)) : undefined;
    return frameLines(text.subarray(0, end), this.#binary);
  }
}
