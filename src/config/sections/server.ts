import { toText } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { bytes, checkAddress, flag, integer, list, port, text } from "../option.ts";
import { checkedPassword, sentPassword } from "../password_options.ts";
import { listSection } from "../section.ts";

export const server = listSection({
  name: "Server",
  doc: "One block for each server, or services package, that may link to this one.",
  listedBy: "name",
  options: {
    name: bytes("Name", "The other server's name.", { maxBytes: LIMITS.host }),
    host: text("Host", "Its host name or address."),
    bind: text("Bind", "The local address from which to connect.", {
      parse(written, { previous, warn }) {
        const complaint = written && checkAddress(written);
        if (complaint) warn(complaint);
        return complaint ? previous : toText(written);
      },
    }),
    port: port("Port", "Its port. With 0, this server waits for the other to connect."),
    sslConnect: flag("SSLConnect", "The link must use TLS, whichever side connects."),
    sslVerify: flag("SSLVerify", "Check its certificate against `CAFile` and `CRLFile`.", true),
    myPassword: checkedPassword("MyPassword", "The password expected from the other server."),
    peerPassword: sentPassword("PeerPassword", "The password sent to the other server."),
    serviceMask: list(
      "ServiceMask",
      "Masks of the nicks behind this link that are services. Users of this server can't " +
        "take these nicks.",
      {
        // Case doesn't matter to them, and ngIRCd's dump has them in lower case.
        show: (masks) => [toText(masks.join(",")).toLowerCase()],
      },
    ),
    group: integer(
      "Group",
      "Of the servers with the same group number, only one is linked at a time; -1 for no " +
        "group.",
      { default: -1, min: -1 },
    ),
    passive: flag("Passive", "Connect only on an operator's CONNECT."),
  },
  finish({ host, port, myPassword }, { warn }) {
    if (myPassword.startsWith(":")) warn("myPassword", '"MyPassword" must not start with ":"');
    if (port && !host) warn("port", 'This [Server] has a "Port" but no "Host" to connect to');
  },
});
