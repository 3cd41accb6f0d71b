import { canonicalAddress, type NameServer, parseAddressRange } from "../../protocol/address.ts";
import { type Text, toText } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { bytes, choice, list, text } from "../option.ts";
import { listSection } from "../section.ts";

const DNS_PORT = 53;
const ZONE = /^(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?$/;

/** The name of an IPv6 address takes 64 of the 253 bytes that a name may have. */
const MAX_ZONE_BYTES = 189;

export const dnsbl = listSection({
  name: "DNSBL",
  doc: "One block for each DNS block list. See [Block lists](moderation.md#block-lists).",
  listedBy: "zone",
  options: {
    zone: text("Zone", "The list's domain."),
    answers: list(
      "Answers",
      "The answers that count, as addresses, CIDR ranges, or the last number of `127.0.0.n`.",
      {
        defaultDoc: "all of `127.0.0.0/8` but `127.0.0.1` and `127.255.255.0/24`, which are errors",
      },
    ),
    action: choice("Action", "What happens to a client whose address is listed.", [
      "refuse",
      "require-login",
      "notify",
    ]),
    reason: bytes("Reason", "What the user is told. `%a` stands for their address.", {
      default: "Your address %a is on a block list",
      maxBytes: LIMITS.kickReason,
    }),
    nameServer: text(
      "NameServer",
      "The DNS server to ask, as `192.0.2.1`, `192.0.2.1:5353` or `[::1]:5353`.",
      {
        defaultDoc: "the system's resolver",
      },
    ),
  },
  finish({ zone, answers, nameServer }, { fail }) {
    if (!ZONE.test(zone) || zone.length > MAX_ZONE_BYTES) fail("zone", '"Zone" is no domain name');
    const ranges = answers.flatMap((answer) => {
      const range = parseAddressRange(/^\d+$/.test(answer) ? `127.0.0.${answer}` : answer);
      if (!range) {
        fail("answers", `"Answers" has "${toText(answer)}", which is no address or range`);
      }
      return range ?? [];
    });
    const resolver = nameServer ? parseNameServer(nameServer) : undefined;
    if (nameServer && !resolver) {
      fail("nameServer", '"NameServer" is no address, or has a bad port');
    }
    return { zone: zone.replace(/\.$/, ""), ranges, resolver };
  },
});

function parseNameServer(given: Text): NameServer | undefined {
  const [, host = given, digits] = /^\[(.+)\](?::(\d+))?$/.exec(given) ??
    /^([^:]+):(\d+)$/.exec(given) ?? [];
  const [ipAddr, port] = [canonicalAddress(host), Number(digits ?? DNS_PORT)];
  return ipAddr && port >= 1 && port <= 65_535 ? { ipAddr, port } : undefined;
}
