import { type Config, connectionsAllowed } from "../../config/config.ts";
import { isOwnOrigin } from "../../config/web_address.ts";
import { parseAddressRange } from "../../protocol/address.ts";
import type { ServerTls } from "../tls/server_tls.ts";
import type { HandshakeLimits, Step } from "./handshakes.ts";

import type { PlannedPort } from "./port_plan.ts";

export const MAX_HANDSHAKES = 4096;
/** A bouncer or a campus comes back with many connections at once, whatever MaxConnectionsIP is. */
export const MIN_HANDSHAKES_PER_ADDRESS = 64;

/** A planned port, with all that it takes to serve it. */
export interface Service extends PlannedPort {
  readonly certificateExpiry?: number;
  readonly steps: readonly Step[];
  readonly limits: HandshakeLimits;
}

/** Reads the files and loads the modules that the ports and links need, and nothing else. */
export async function prepareServices(
  config: Config,
  plan: readonly PlannedPort[],
  warn: (message: string) => void,
): Promise<Service[]> {
  const trusted = config.proxy.trusted.flatMap((range) => parseAddressRange(range) ?? []);
  const { pongTimeout } = config.limits;
  const limits: HandshakeLimits = {
    timeoutMs: pongTimeout * 1000,
    total: MAX_HANDSHAKES,
    perAddress: (address) =>
      Math.max(connectionsAllowed(config, address), MIN_HANDSHAKES_PER_ADDRESS),
    exempt: trusted,
  };

  let serverTls: ServerTls | undefined;
  if (plan.some(({ tls }) => tls)) {
    serverTls = await (await import("../tls/server_tls.ts")).loadServerTls(config);
    serverTls.warnings.forEach(warn);
  }
  if (config.servers.some(({ sslConnect, port }) => sslConnect && port)) {
    // Links are dialled later, when files may be out of reach.
    await import("../tls/connect_tls.ts");
    const { linkCredentials } = await import("../tls/link_credentials.ts");
    const { own, warnings } = await linkCredentials(config.ssl);
    warnings.forEach(warn);
    if (!serverTls) own?.warnings.forEach(warn);
  }

  const services: Service[] = [];
  for (const port of plan) {
    const steps: Step[] = [];
    if (port.proxied) steps.push((await import("../proxy/accept_proxy.ts")).acceptProxy(trusted));
    if (port.tls) steps.push(serverTls!.handshakeFor(port));
    if (port.websocket) {
      const { acceptWebSocket } = await import("../websocket/accept_websocket.ts");
      const { acceptHttp } = await import("../http/accept_http.ts");
      const upgrade = acceptWebSocket(
        config.webSocket.origins,
        (origin, host) => port.web && isOwnOrigin(config, origin, host),
      );
      steps.push(acceptHttp({ trusted, servesPages: port.web, upgrade }));
    }
    services.push({ ...port, certificateExpiry: serverTls?.expires, steps, limits });
  }
  return services;
}
