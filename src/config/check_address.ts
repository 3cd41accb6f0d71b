import { canonicalAddress, parseAddressRange } from "../protocol/address.ts";
import { type ByteString, type Text, toText } from "../protocol/bytes.ts";

/** Says what is wrong with an IP address. */
export function checkAddress(address: ByteString): Text | undefined {
  if (canonicalAddress(address)) return undefined;
  return `has "${toText(address)}", which is not an IP address`;
}

export function checkAddressRange(range: ByteString): Text | undefined {
  if (parseAddressRange(range)) return undefined;
  return `has "${toText(range)}", which is no address or CIDR range, and is ignored`;
}
