import { type Problem, warningAt } from "./problem.ts";
import { SECTIONS, type Settings } from "./sections.ts";
import type { SettingsReader } from "./settings_reader.ts";

/** Warns of each part of `ClientCertificatePorts` that would have no effect. */
export function checkCertificatePorts(
  reader: SettingsReader,
  { ssl, proxy, web, webSocket }: Settings,
): Problem[] {
  const warn = (message: string): Problem =>
    warningAt(reader.blockOf(SECTIONS.ssl).placeOf("clientCertificatePorts"), message);
  if (ssl.clientCertificates === false && ssl.clientCertificatePorts.length > 0) {
    return [warn('No port asks for a certificate, because "ClientCertificates" is off')];
  }
  const forBrowsers = [...web.sslPorts, ...webSocket.sslPorts];
  const forIrc = [...ssl.ports, ...proxy.sslPorts].filter((port) => !forBrowsers.includes(port));
  return ssl.clientCertificatePorts.filter((port) => !forIrc.includes(port))
    .map((port) => warn(`Port ${port} can't ask for a certificate: it is no TLS port for IRC`));
}
