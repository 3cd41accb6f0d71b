import { checkAddressRange, list, ports } from "../option.ts";
import { section } from "../section.ts";

export const proxy = section({
  name: "Proxy",
  doc: "Proxies that pass on their users' addresses. See [Running behind a proxy](proxies.md).",
  options: {
    ports: ports("Ports", "Ports whose connections start with a PROXY header, version 1 or 2."),
    sslPorts: ports("SSLPorts", "Ports where TLS follows the PROXY header."),
    trusted: list(
      "Trusted",
      "Addresses and CIDR ranges whose PROXY headers and `X-Forwarded-For` are accepted.",
      { check: checkAddressRange },
    ),
  },
  finish({ ports, sslPorts, trusted }, { warn }) {
    if (trusted.length === 0 && ports.length + sslPorts.length > 0) {
      warn(ports.length > 0 ? "ports" : "sslPorts", 'Without "Trusted", every proxy is refused');
    }
  },
});
