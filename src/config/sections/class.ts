import { parseAddressRange } from "../../protocol/address.ts";
import { bytes, checkAddressRange, flag, integer, list, type Option } from "../option.ts";
import { rate } from "../rate_option.ts";
import { listSection } from "../section.ts";

/** The smallest `SendQ`: twice what a long reply queues before it waits for its reader. */
const MIN_SEND_QUEUE = 32 * 1024;
const SIZE_UNITS: Readonly<Record<string, number>> = { k: 1024, m: 1024 * 1024 };

export const connectionClass = listSection({
  name: "Class",
  doc: "Other limits for bouncers, bridges and gateways. The first block that lists a " +
    "client's address applies. See [Classes](operating.md#classes).",
  listedBy: "name",
  options: {
    name: bytes("Name", "Names the class in the log."),
    addresses: list("Addresses", "The addresses and CIDR ranges of its clients.", {
      check: checkAddressRange,
    }),
    maxConnectionsIP: optional(
      integer("MaxConnectionsIP", "Connections from one address; 0 for no limit."),
      "as in `[Limits]`",
    ),
    maxConnectRate: rate(
      "MaxConnectRate",
      "New connections from one address in a time; 0 for no limit.",
      "as in `[Limits]`",
    ),
    requireLogin: flag(
      "RequireLogin",
      "Its clients must log in while they connect, and can't make accounts.",
    ),
    trusted: flag("Trusted", "Exempts its clients from the `[DNSBL]` blocks and from a LOCKDOWN."),
    sendQ: optional(
      size("SendQ", "Bytes that may wait for a client to read them, as `65536`, `512k` or `8M`."),
      "1 MiB",
    ),
    maxPenaltyTime: optional(
      integer(
        "MaxPenaltyTime",
        "The longest delay after one command; -1 for the built-in maximum, 0 for no throttling.",
        {
          min: -1,
        },
      ),
      "as in `[Limits]`",
    ),
  },
  finish({ addresses }, { warn }) {
    if (addresses.length === 0) warn("addresses", 'This [Class] has no "Addresses", so no clients');
    return { ranges: addresses.flatMap((range) => parseAddressRange(range) ?? []) };
  },
});

function optional(option: Option<number>, defaultDoc: string): Option<number | undefined> {
  return {
    ...option,
    default: undefined,
    defaultDoc,
    parse: (written, reading) =>
      written === "" ? undefined : option.parse(written, { ...reading, previous: option.default }),
    show: (value) => value === undefined ? [""] : option.show(value),
  };
}

function size(key: string, doc: string): Option<number> {
  const plain = integer(key, doc, { min: MIN_SEND_QUEUE });
  const inBytes = (_: string, count: string, unit: string): string =>
    String(Number(count) * SIZE_UNITS[unit.toLowerCase()]!);
  return {
    ...plain,
    parse: (written, reading) =>
      plain.parse(written.replace(/^(\d{1,10}) ?([km])(?:i?b)?\b/i, inBytes), reading),
  };
}
