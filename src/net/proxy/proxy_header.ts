import { addressFromOctets, canonicalAddress } from "../../protocol/address.ts";
import { fromOctets } from "../../protocol/bytes.ts";
import type { Endpoint } from "../stream.ts";

export interface ProxyHeader {
  /** Absent where the proxy speaks for itself, as in a health check, or has no IP address to name. */
  readonly source?: Endpoint;
  /** The proxy took the user's connection over TLS. */
  readonly secure: boolean;
}

const V1_SIGNATURE = "PROXY ";
export const V1_MAX_LENGTH = 107;
const V1_LINE = /^PROXY TCP([46]) (\S+) (\S+) (0|[1-9]\d{0,4}) (0|[1-9]\d{0,4})\r\n$/;
const V2_SIGNATURE = "\r\n\r\n\0\r\nQUIT\n";
const V2_FIXED_LENGTH = 16;
export const V2_MAX_LENGTH = 4096;
const V2_LOCAL = 0x20;
const V2_PROXY = 0x21;
/** By the byte for family and protocol: TCP over IPv4, and over IPv6. */
const V2_ADDRESS_SIZES = new Map([[0x11, 4], [0x21, 16]]);
const V2_TYPE_SSL = 0x20;
const V2_CLIENT_SSL = 0x01;

const malformed = () => new Error("Malformed PROXY header");

/**
 * Reads the PROXY protocol, version 1 or 2. Given only the start of a header, it returns a number
 * of bytes that are sure to belong to it too, so that a reader never takes any of what follows.
 */
export function parseProxyHeader(bytes: Uint8Array): ProxyHeader | number {
  if (bytes.length === 0) return V1_SIGNATURE.length;
  const startsLike = (signature: string) =>
    signature.startsWith(fromOctets(bytes.subarray(0, signature.length)));
  if (startsLike(V1_SIGNATURE)) return parseVersion1(fromOctets(bytes));
  if (startsLike(V2_SIGNATURE)) return parseVersion2(bytes);
  throw new Error("No PROXY header");
}

function parseVersion1(line: string): ProxyHeader | number {
  if (line.length > V1_MAX_LENGTH) throw malformed();
  if (!line.includes("\n")) return line.endsWith("\r") ? 1 : 2;
  if (/^PROXY UNKNOWN( .*)?\r\n$/.test(line)) return { secure: false };

  const [, version, source = "", destination = "", ...ports] = V1_LINE.exec(line) ?? [];
  const read = (text: string) =>
    text.includes(":") === (version === "6") && !text.includes("%") && canonicalAddress(text);
  const address = read(source);
  if (!address || !read(destination) || ports.some((port) => Number(port) > 0xffff)) {
    throw malformed();
  }
  return { source: { address, port: Number(ports[0]) }, secure: false };
}

function parseVersion2(bytes: Uint8Array): ProxyHeader | number {
  if (bytes.length < V2_FIXED_LENGTH) return V2_FIXED_LENGTH - bytes.length;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const command = view.getUint8(12);
  const length = V2_FIXED_LENGTH + view.getUint16(14);
  if ((command !== V2_LOCAL && command !== V2_PROXY) || length > V2_MAX_LENGTH) throw malformed();
  if (bytes.length < length) return length - bytes.length;

  const size = V2_ADDRESS_SIZES.get(view.getUint8(13));
  if (command === V2_LOCAL || !size) return { secure: false };
  const ports = V2_FIXED_LENGTH + 2 * size;
  let secure = false;
  let field = ports + 4;
  while (field + 3 <= length) {
    const end = field + 3 + view.getUint16(field + 1);
    if (end > length) throw malformed();
    if (view.getUint8(field) === V2_TYPE_SSL && end > field + 3) {
      secure = (view.getUint8(field + 3) & V2_CLIENT_SSL) !== 0;
    }
    field = end;
  }
  if (field !== length) throw malformed();
  const address = addressFromOctets(bytes.subarray(V2_FIXED_LENGTH, V2_FIXED_LENGTH + size));
  return { source: { address, port: view.getUint16(ports) }, secure };
}
