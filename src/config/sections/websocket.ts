import { list, ports } from "../option.ts";
import { section } from "../section.ts";

export const webSocket = section({
  name: "WebSocket",
  doc: "IRC over WebSocket, for clients that run in a browser. See [WebSocket](web.md#websocket).",
  options: {
    origins: list(
      "Origins",
      "Masks of the pages that may connect, such as `https://*.example.org`; `*` for all.",
      {
        check: (mask) =>
          /^(?:null|[^/]*\*[^/]*|[^/]+:\/\/[^/]+)$/.test(mask)
            ? undefined
            : 'has a mask that no origin matches: write a scheme and a host, as "https://a.example"',
      },
    ),
    ports: ports("Ports", "Ports for `ws://`."),
    sslPorts: ports("SSLPorts", "Ports for `wss://`, with the certificate of [SSL]."),
  },
  finish({ origins, ports, sslPorts }, { warn }) {
    if (origins.length === 0 && ports.length + sslPorts.length > 0) {
      warn(ports.length > 0 ? "ports" : "sslPorts", 'Without "Origins", every browser is refused');
    }
  },
});
