import { type ByteString, type Text, toText } from "../protocol/bytes.ts";

/** Says what is wrong with an IP address. Asks `URL`, as `node:net` would slow every start. */
export function checkAddress(address: ByteString): Text | undefined {
  const valid = address.includes(":")
    ? URL.canParse(`irc://[${address.replace(/%.+/, "")}]`)
    : /^[\d.]+$/.test(address) && URL.parse(`http://${address}`)?.hostname === address;
  return valid ? undefined : `has "${toText(address)}", which is not an IP address`;
}
