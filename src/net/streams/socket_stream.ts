import type { Duplex } from "node:stream";
import type { Stream } from "../stream.ts";
import { closeGracefully } from "./close_gracefully.ts";
import { Inbox } from "./inbox.ts";

/** A socket of `node:net` or `node:tls` as a stream. */
export class SocketStream implements Stream {
  readonly #socket: Duplex;
  readonly #beneath: Duplex | undefined;
  readonly #inbox: Inbox;
  #failWrite: ((error: Error) => void) | undefined;

  /** `beneath` is what a TLS socket was laid over. */
  constructor(socket: Duplex, beneath?: Duplex) {
    const inbox = new Inbox(socket);
    this.#socket = socket;
    this.#beneath = beneath;
    this.#inbox = inbox;
    socket.on("data", (chunk: Uint8Array) => inbox.push(chunk));
    socket.on("end", () => inbox.end());
    socket.on("error", (error) => inbox.end(error));
    socket.on("close", () => {
      inbox.end();
      this.#failWrite?.(new Error("Connection closed"));
    });
  }

  read(buffer: Uint8Array): Promise<number | null> {
    return this.#inbox.read(buffer);
  }

  write(bytes: Uint8Array): Promise<number> {
    return new Promise((resolve, reject) => {
      this.#failWrite = reject;
      this.#socket.write(bytes, (error) => {
        this.#failWrite = undefined;
        if (error) reject(error);
        else resolve(bytes.length);
      });
    });
  }

  close(): void {
    this.#inbox.end();
    if (this.#failWrite) this.#socket.destroy();
    else closeGracefully(this.#socket, this.#beneath);
  }
}
