// @ts-types="@types/ws"
import { type WebSocket, WebSocketServer } from "ws";
import { matchesMask } from "../../protocol/masks.ts";
import type { HttpRole } from "../http/accept_http.ts";
import { HttpRefusal, type Upgrade } from "../http/read_request.ts";
import type { StreamDuplex } from "../streams/stream_duplex.ts";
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

/**
 * IRCv3's WebSocket transport, for pages whose origin fits a mask or `isOwn`. A client that names
 * no subprotocol gets text messages.
 */
export function acceptWebSocket(
  masks: readonly string[],
  isOwn: (origin: string, host: string | undefined) => boolean,
): HttpRole["upgrade"] {
  return (upgrade, socket) => {
    const { headers } = upgrade.request;
    // Only browsers send an origin, and only a browser can be made to connect by a stranger's page.
    const origin = headers.origin ?? headers["sec-websocket-origin"]?.toString();
    const isAllowed = origin === undefined || isOwn(origin, headers.host) ||
      masks.some((mask) => matchesMask(mask, origin));
    if (!isAllowed) {
      throw new HttpRefusal(403, `The origin "${origin.slice(0, 100)}" is not allowed`);
    }
    return complete(upgrade, socket);
  };
}

function complete({ request, head }: Upgrade, socket: StreamDuplex): Promise<WebSocketStream> {
  return new Promise((resolve, reject) => {
    new WebSocketServer(OPTIONS)
      .on("wsClientError", (error) => reject(new HttpRefusal(400, error.message)))
      .handleUpgrade(request, socket, head, (webSocket: WebSocket) => {
        resolve(new WebSocketStream(webSocket, socket, webSocket.protocol === BINARY));
      });
  });
}
