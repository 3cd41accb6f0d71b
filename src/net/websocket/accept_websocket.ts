import type { Duplex } from "node:stream";
// @ts-types="@types/ws"
import { type WebSocket, WebSocketServer } from "ws";
import type { AddressRange } from "../../protocol/address.ts";
import { matchesMask } from "../../protocol/masks.ts";
import type { Step } from "../listen/handshakes.ts";
import type { Transport } from "../stream.ts";
import { toDuplex } from "../streams/to_duplex.ts";
import { forwarded } from "./forwarded.ts";
import { HttpRefusal, readUpgrade, type Upgrade } from "./read_upgrade.ts";
import { WebSocketStream } from "./websocket_stream.ts";

const BINARY = "binary.ircv3.net";
const TEXT = "text.ircv3.net";

export const OPTIONS = {
  noServer: true,
  clientTracking: false,
  // Well above the longest line with tags, so that a line that is too long gets 417 as on TCP.
  maxPayload: 16 * 1024,
  maxFragments: 256,
  handleProtocols: (offered: Set<string>) =>
    [...offered].find((protocol) => protocol === BINARY || protocol === TEXT) ?? false,
};

/** IRCv3's WebSocket transport. A client that names no subprotocol gets text messages. */
export function acceptWebSocket(
  origins: readonly string[],
  trusted: readonly AddressRange[],
): Step {
  async function handshake(transport: Transport, socket: Duplex): Promise<Transport> {
    const upgrade = await readUpgrade(socket);
    const { headers } = upgrade.request;
    // Only browsers send an origin, and only a browser can be made to connect by a stranger's page.
    const origin = headers.origin ?? headers["sec-websocket-origin"]?.toString();
    if (origin !== undefined && !origins.some((mask) => matchesMask(mask, origin))) {
      throw new HttpRefusal(403, `The origin "${origin.slice(0, 100)}" is not allowed`);
    }
    const user = forwarded(transport, headers, trusted);
    const stream = await complete(upgrade, socket);
    return { ...transport, ...user, stream, relayed: true };
  }

  return async (transport) => {
    const socket = toDuplex(transport.stream);
    const hungUp = new Promise<never>((_, reject) => {
      const fail = () => reject(new Error("Connection closed during the WebSocket handshake"));
      socket.on("error", fail).on("end", fail).on("close", fail);
    });
    try {
      return await Promise.race([handshake(transport, socket), hungUp]);
    } catch (error) {
      if (error instanceof HttpRefusal && socket.writable) {
        await new Promise((sent) => socket.write(error.response, sent));
      }
      socket.destroy();
      throw error;
    }
  };
}

function complete({ request, head }: Upgrade, socket: Duplex): Promise<WebSocketStream> {
  return new Promise((resolve, reject) => {
    new WebSocketServer(OPTIONS)
      .on("wsClientError", (error) => reject(new HttpRefusal(400, error.message)))
      .handleUpgrade(request, socket, head, (webSocket: WebSocket) => {
        resolve(new WebSocketStream(webSocket, socket, webSocket.protocol === BINARY));
      });
  });
}
