import { Buffer } from "node:buffer";
import { type AddressRange, inAddressRanges } from "../../protocol/address.ts";
import { Refusal, type Step } from "../listen/handshakes.ts";
import type { Stream } from "../stream.ts";
import { parseProxyHeader, type ProxyHeader } from "./proxy_header.ts";

/** Takes the user's address from a trusted proxy's header, and refuses anyone else. */
export function acceptProxy(trusted: readonly AddressRange[]): Step {
  return async (transport) => {
    if (!inAddressRanges(transport.peer.address, trusted)) throw new Refusal("Not a trusted proxy");
    const { source, secure } = await readHeader(transport.stream);
    return { ...transport, peer: source ?? transport.peer, secure, relayed: true };
  };
}

/** Reads not one byte past the header, so that the stream goes on as it is, with no wrapper. */
async function readHeader(stream: Stream): Promise<ProxyHeader> {
  let bytes: Uint8Array = new Uint8Array();
  while (true) {
    const result = parseProxyHeader(bytes);
    if (typeof result !== "number") return result;
    const more = new Uint8Array(result);
    const length = await stream.read(more);
    if (!length) throw new Error("Connection closed before the end of a PROXY header");
    bytes = Buffer.concat([bytes, more.subarray(0, length)]);
  }
}
