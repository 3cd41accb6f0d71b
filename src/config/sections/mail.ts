import type { Text } from "../../protocol/bytes.ts";
import { autoFlag, MASKED, path, text } from "../option.ts";
import { section } from "../section.ts";

/** Where mail is handed in, as `[Mail] Server` gives it. */
interface MailServer {
  readonly host: Text;
  readonly port: number;
  /** Whether the connection begins with TLS. */
  readonly secure: boolean;
  /** Empty where the server needs no login. */
  readonly user: Text;
  readonly password: Text;
}

const DEFAULT_PORTS: Readonly<Record<string, number>> = { "smtp:": 25, "smtps:": 465 };

/** Reads an `smtp://` or `smtps://` URL. Undefined for any other, or one with a path or a query. */
export function parseMailServer(location: Text): MailServer | undefined {
  const url = URL.parse(location);
  const defaultPort = url && DEFAULT_PORTS[url.protocol];
  if (!url || !defaultPort || !url.hostname) return undefined;
  if (url.pathname.length > 1 || url.search || url.hash) return undefined;
  try {
    return {
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port: Number(url.port) || defaultPort,
      secure: url.protocol === "smtps:",
      user: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
    };
  } catch {
    return undefined;
  }
}

export const mail = section({
  name: "Mail",
  doc: "E-mail, for verifying accounts and for lost passwords. See " +
    "[E-mail](accounts.md#e-mail).",
  options: {
    server: text(
      "Server",
      "The mail server: `smtp://host:port` or, with TLS from the start, `smtps://host:port`. A " +
        "login goes before the host, as `user:password@` with URL escapes. Without it no mail is sent.",
      { kind: "URL", show: (url) => [url.replace(/^((?:\w+:\/\/)?[^:]*:).*@/s, `$1${MASKED}@`)] },
    ),
    from: text("From", "The sender, as `irc@example.org` or `Example IRC <irc@example.org>`."),
    startTls: autoFlag(
      "StartTLS",
      "Whether an `smtp://` server must switch to TLS. If not, mail and login go in plain text.",
      "yes, unless the host is `localhost` or a loopback address",
    ),
    caFile: path(
      "CAFile",
      "A PEM file of the authorities to trust for the mail server's certificate.",
      { mustBeReadable: true, defaultDoc: "the system's" },
    ),
  },
  finish({ server, from }, { fail }) {
    if (server === "") return;
    if (!parseMailServer(server)) {
      fail("server", '"Server" in [Mail] takes a URL such as "smtps://user:password@host:465"');
    }
    if (!/^(?:[^\s<>@]+@[^\s<>@]+|[^<>]*<[^\s<>@]+@[^\s<>@]+>)$/.test(from)) {
      fail("from", '[Mail] needs an e-mail address as "From"');
    }
  },
});
