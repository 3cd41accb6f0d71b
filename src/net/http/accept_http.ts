import type { AddressRange } from "../../protocol/address.ts";
import type { Step } from "../listen/handshakes.ts";
import type { Stream, Transport } from "../stream.ts";
import { StreamDuplex } from "../streams/stream_duplex.ts";
import { forwarded } from "./forwarded.ts";
import { type Exchange, HttpRefusal, readRequest, type Upgrade } from "./read_request.ts";

/** A connection that has sent an ordinary request, which `HttpServer` is to answer. */
export interface HttpTransport extends Transport {
  readonly exchange: Exchange;
}

/** What a port does with HTTP. */
export interface HttpRole {
  /** The proxies whose `X-Forwarded-For` is believed. */
  readonly trusted: readonly AddressRange[];
  /** False where only WebSockets are served. */
  readonly servesPages: boolean;
  /** Completes a WebSocket handshake, or throws an `HttpRefusal`. */
  upgrade?(upgrade: Upgrade, socket: StreamDuplex): Promise<Stream>;
}

/**
 * The head of an HTTP request as a handshake, so that it has the same limits of time and number as
 * the others. It ends in a WebSocket, or in an `HttpTransport`.
 */
export function acceptHttp({ trusted, servesPages, upgrade }: HttpRole): Step {
  async function handshake(transport: Transport, socket: StreamDuplex): Promise<Transport> {
    const read = await readRequest(socket);
    const user = { ...transport, ...forwarded(transport, read.request.headers, trusted) };
    if ("head" in read) {
      if (!upgrade) throw new HttpRefusal(400, "This port serves no WebSocket");
      return { ...user, stream: await upgrade(read, socket), relayed: true };
    }
    if (!servesPages) throw new HttpRefusal(426, "This port serves IRC over WebSocket");
    const asking: HttpTransport = { ...user, exchange: read };
    return asking;
  }

  return async (transport) => {
    const socket = new StreamDuplex(transport.stream);
    const hungUp = Promise.withResolvers<never>();
    const during = servesPages ? "HTTP request" : "WebSocket handshake";
    const fail = () => hungUp.reject(new Error(`Connection closed during the ${during}`));
    // The listener for errors stays: one may come before the socket's next owner listens.
    socket.on("error", ignore).on("end", fail).on("close", fail);
    try {
      return await Promise.race([handshake(transport, socket), hungUp.promise]);
    } catch (error) {
      if (error instanceof HttpRefusal && socket.writable) {
        await new Promise((sent) => socket.write(error.response, sent));
      }
      socket.destroy();
      throw error;
    } finally {
      socket.off("end", fail).off("close", fail);
    }
  };
}

function ignore(): void {}
