import { toText } from "../../protocol/bytes.ts";
import { ports, text } from "../option.ts";
import { section } from "../section.ts";

export const web = section({
  name: "Web",
  doc: "Ports that serve the web client, its WebSocket, uploads and ACME. See [Serving the " +
    "web client](web.md).",
  options: {
    ports: ports(
      "Ports",
      "Ports for `http://`. If there are also `SSLPorts` and `URL` starts with `https`, " +
        "these ports redirect browsers to `URL`.",
    ),
    sslPorts: ports("SSLPorts", "Ports for `https://`, with the certificate of [SSL]."),
    url: text(
      "URL",
      "The address that users open, with the sub-path if a reverse proxy serves it under one.",
      {
        kind: "URL",
        defaultDoc:
          "the first port, with the `Listen` address as its host if there is only one, and " +
          "otherwise the server's `Name`",
        parse(written, { fail }) {
          if (written === "") return "";
          const url = URL.parse(toText(written));
          if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname) {
            return url.href.replace(/\/*$/, "/");
          }
          fail('should be like "https://chat.example.org/", with no user, "?" or "#"');
          return "";
        },
      },
    ),
  },
  finish({ ports, sslPorts, url }, { warn }) {
    if (url && ports.length + sslPorts.length === 0) {
      warn("url", '"URL" has no effect without "Ports" or "SSLPorts"');
    }
  },
});
