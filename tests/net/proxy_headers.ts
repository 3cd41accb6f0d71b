import { Buffer } from "node:buffer";

export const v1 = (address = "203.0.113.7") =>
  address.includes(":")
    ? `PROXY TCP6 ${address} ::1 40000 6667\r\n`
    : `PROXY TCP4 ${address} 127.0.0.1 40000 6667\r\n`;

/** A version 2 header. By default it names 203.0.113.7, port 40000. All parts are in hex. */
export function v2({ command = "21", family = "11", body = "cb007107 7f000001 9c40 1a0b" } = {}) {
  const hex = body.replaceAll(" ", "");
  const length = (hex.length / 2).toString(16).padStart(4, "0");
  return Buffer.from(`0d0a0d0a000d0a515549540a${command}${family}${length}${hex}`, "hex");
}
