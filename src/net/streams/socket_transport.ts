import type { Socket } from "node:net";
import { endpoint, type Transport } from "../stream.ts";
import { SocketStream } from "./socket_stream.ts";

/** A connected TCP socket of `node:net` as a transport; undefined if the peer has left already. */
export function socketTransport(socket: Socket): Transport | undefined {
  const { remoteAddress, remotePort, localAddress, localPort } = socket;
  if (!remoteAddress || !remotePort || !localAddress || !localPort) return void socket.destroy();
  socket.setNoDelay(true);
  return {
    stream: new SocketStream(socket),
    peer: endpoint(remoteAddress, remotePort),
    local: endpoint(localAddress, localPort),
    secure: false,
    relayed: false,
  };
}
