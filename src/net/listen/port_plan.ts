import type { Config } from "../../config/config.ts";
import { canonicalAddress } from "../../protocol/address.ts";
import type { Endpoint } from "../stream.ts";

/** The handshakes that a port expects, in this order. */
export interface Role {
  readonly proxied: boolean;
  readonly tls: boolean;
  readonly websocket: boolean;
  /** Serves pages beside its WebSocket. */
  readonly web: boolean;
}

export interface PlannedPort extends Endpoint, Role {
  /** Of a socket that is open already. */
  readonly descriptor?: number;
  /** Set on `::`, which takes IPv4 too whether or not Listen asks for it: the addresses that do. */
  readonly onlyIPv4?: readonly string[];
  /** Where to listen instead on a host without IPv6. */
  readonly fallback?: readonly string[];
}

const PLAIN: Role = { proxied: false, tls: false, websocket: false, web: false };
type Warn = (message: string) => void;

/** A socket for each configured port on each Listen address. */
export function planPorts(config: Config, warn: Warn): PlannedPort[] {
  const addresses = listenAddresses(config.global.listen, warn);
  return portRoles(config, warn).flatMap((role) => addresses.map((at) => ({ ...at, ...role })));
}

/** Inherited sockets take the place of Listen and of all ports, as in ngIRCd. */
export function planInherited(
  config: Config,
  sockets: readonly (Endpoint & { descriptor: number })[],
  warn: Warn,
): PlannedPort[] {
  const roles = portRoles(config, warn);
  for (const { port } of roles) {
    if (sockets.some((socket) => socket.port === port)) continue;
    warn(`Port ${port} stays closed: it is not among the sockets that systemd passed`);
  }
  return sockets.map((socket) => ({
    ...roles.find(({ port }) => port === socket.port) ?? PLAIN,
    ...socket,
  }));
}

/** A port in [Proxy] and also in [WebSocket] or [Web] expects both handshakes. */
function portRoles(
  { global, ssl, webSocket, web, proxy }: Config,
  warn: Warn,
): (Role & { port: number })[] {
  const lists: [readonly number[], Role][] = [
    [global.ports, PLAIN],
    [ssl.ports, { ...PLAIN, tls: true }],
    [webSocket.ports, { ...PLAIN, websocket: true }],
    [webSocket.sslPorts, { ...PLAIN, websocket: true, tls: true }],
    [web.ports, { ...PLAIN, websocket: true, web: true }],
    [web.sslPorts, { ...PLAIN, websocket: true, web: true, tls: true }],
    [proxy.ports, { ...PLAIN, proxied: true }],
    [proxy.sslPorts, { ...PLAIN, proxied: true, tls: true }],
  ];
  const roles: (Role & { port: number })[] = [];
  for (const [ports, role] of lists) {
    for (const port of ports) {
      // Port 0 asks for any free port, and so is never the same one twice.
      const known = roles.find((other) => other.port === port && port !== 0);
      if (!known) roles.push({ ...role, port });
      else if (known.tls !== role.tls) {
        warn(`Port ${port} can't be both plain and TLS; it stays ${known.tls ? "TLS" : "plain"}`);
      } else {
        Object.assign(known, {
          proxied: known.proxied || role.proxied,
          websocket: known.websocket || role.websocket,
          web: known.web || role.web,
        });
      }
    }
  }
  return roles;
}

/** A wildcard can't be bound beside an address that it covers, and in Deno `::` covers them all. */
function listenAddresses(
  listen: readonly string[],
  warn: Warn,
): Pick<PlannedPort, "address" | "onlyIPv4" | "fallback">[] {
  const addresses = new Set<string>();
  for (const text of listen) {
    const address = canonicalAddress(text);
    if (address) addresses.add(address);
    else warn(`Can't listen on "${text}": not an IP address`);
  }
  const anyIPv4 = addresses.has("0.0.0.0");
  const ipv6 = [...addresses].filter((address) => address.includes(":"));
  const ipv4 = anyIPv4 ? ["0.0.0.0"] : [...addresses].filter((address) => !address.includes(":"));
  if (!addresses.has("::")) return [...ipv4, ...ipv6].map((address) => ({ address }));
  return [{ address: "::", onlyIPv4: anyIPv4 ? undefined : ipv4, fallback: ipv4 }];
}
