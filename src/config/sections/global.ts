import { toText } from "../../protocol/bytes.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { SOFTWARE, VERSION } from "../../protocol/version.ts";
import { fileCharset } from "../file_charset.ts";
import { bytes, checkAddress, list, path, ports, text } from "../option.ts";
import { checkedPassword } from "../password_options.ts";
import { section } from "../section.ts";

export const MAX_INFO = 127;
const ICON_URL = /^(?=.{0,200}$)https?:\/\/[!-[\]-~]+$/;

export const global = section({
  name: "Global",
  doc: "Who the server is, and where it listens.",
  options: {
    name: bytes(
      "Name",
      "The server's name, unique in its network: letters, digits, `-` and at least one dot. " +
        "It need not exist in DNS. A change needs a restart.",
      { maxBytes: LIMITS.host, defaultDoc: "the host's name, with `.host` added if it has no dot" },
    ),
    adminInfo1: bytes("AdminInfo1", "First line of the ADMIN reply.", { maxBytes: MAX_INFO }),
    adminInfo2: bytes("AdminInfo2", "Second line of the ADMIN reply.", { maxBytes: MAX_INFO }),
    adminEMail: bytes("AdminEMail", "The address in the ADMIN reply.", { maxBytes: MAX_INFO }),
    fileCharset,
    helpFile: path(
      "HelpFile",
      "Help topics in ngIRCd's format: a line `- TOPIC`, then lines that start with a tab. " +
        "They take precedence over the built-in ones; `Intro` answers a bare HELP.",
    ),
    info: bytes("Info", "Describes the server in WHOIS and LINKS.", {
      maxBytes: MAX_INFO,
      default: `${SOFTWARE} ${VERSION}`,
      defaultDoc: "the software's name and version",
    }),
    listen: list("Listen", "The IP addresses on which every port is opened.", {
      default: ["::", "0.0.0.0"],
      check: checkAddress,
    }),
    motdFile: path("MotdFile", "The message of the day, read at start and at each reload.", {
      defaultDoc: "`ngircd.motd` in the [standard folder](#files), if it exists",
    }),
    motdPhrase: bytes("MotdPhrase", "A message of the day in one line. Overrides `MotdFile`."),
    network: bytes("Network", "The network's name, as told to clients. One word.", {
      maxBytes: MAX_INFO,
    }),
    networkIcon: text(
      "NetworkIcon",
      "The URL of a square image that clients show for the network.",
      {
        parse(written, { warn }) {
          if (written === "" || ICON_URL.test(written)) return toText(written);
          warn("must be an http or https URL of at most 200 ASCII characters: using no icon");
          return "";
        },
      },
    ),
    password: checkedPassword(
      "Password",
      "Clients must send this with PASS. Not used while PAM is on.",
    ),
    pidFile: path(
      "PidFile",
      "The file to write the process ID to. It is written inside `ChrootDir`, with the " +
        "rights of `ServerUID`.",
    ),
    ports: ports("Ports", "Ports for plain connections.", {
      defaultDoc: "`6667`, unless another section has ports",
    }),
    serverGID: text("ServerGID", "The group to become once the ports are bound: name or number."),
    serverUID: text("ServerUID", "The user to become once the ports are bound: name or number."),
  },
  finish(values, { warn, fail }) {
    const name = values.name || nameAfterHost();
    if (!/^[a-z0-9][a-z0-9.-]*$/i.test(name) || !name.includes(".")) {
      fail(
        "name",
        `"${toText(name)}" is no server name: use letters, digits, "-" and at least one dot`,
      );
    }
    const network = values.network.replace(/ .*/s, "");
    if (network !== values.network) {
      warn("network", `"Network" can't contain spaces: using "${toText(network)}"`);
    }
    return { name, network };
  },
});

function nameAfterHost(): string {
  const host = Deno.hostname().replace(/[^a-z0-9.-]/gi, "-").replace(/^[.-]+/, "") || "localhost";
  const name = host.slice(0, LIMITS.host);
  return name.includes(".") ? name : `${name.slice(0, LIMITS.host - ".host".length)}.host`;
}
