import { once } from "node:events";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { text } from "node:stream/consumers";
import type { Config } from "../config/config.ts";
import { loadConfig } from "../config/load_config.ts";
import { describeProblem } from "../config/problem.ts";
import { reasonOf } from "../log/error_text.ts";
import { planPorts } from "../net/listen/port_plan.ts";
import { type Endpoint, formatEndpoint } from "../net/stream.ts";
import { canonicalAddress } from "../protocol/address.ts";
import type { Text } from "../protocol/bytes.ts";

const TIMEOUT_MS = 4000;

interface Probe extends Endpoint {
  readonly tls?: boolean;
  readonly request: string;
  readonly answer: RegExp;
}

/** Asks the daemon that runs with this configuration whether it serves, and throws if not. */
export async function checkHealth(path: Text | undefined): Promise<void> {
  const { config, problems } = await loadConfig(path);
  // A fault in one line is no reason to give up: the daemon runs on after a failed reload.
  const unread = problems.find(({ severity, line }) => severity === "error" && line === undefined);
  if (unread) throw new Error(describeProblem(unread));

  const probe = probeFor(config);
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  try {
    if (!probe.answer.test(await ask(probe, signal))) throw new Error("Not a healthy answer");
  } catch (error) {
    const reason = signal.aborted ? "No answer in time" : reasonOf(error);
    throw new Error(`${formatEndpoint(probe)}: ${reason}`, { cause: error });
  }
  console.log("ok");
}

function probeFor(config: Config): Probe {
  const { listen, port } = config.metrics;
  if (port) {
    const request = "GET /healthz HTTP/1.0\r\n\r\n";
    return { address: reachable(listen), port, request, answer: /^HTTP\/1\.\d 200 / };
  }
  const ircPorts = planPorts(config, () => {}).filter((it) => !it.websocket && !it.proxied);
  const irc = ircPorts.find((it) => !it.tls) ?? ircPorts[0];
  if (!irc) throw new Error('health needs a "Port" in [Metrics], or an IRC port without PROXY');
  // Where `::` was asked for beside IPv4, the host may have no IPv6.
  const address = reachable(irc.fallback?.[0] ?? irc.address);
  return { address, port: irc.port, tls: irc.tls, request: "QUIT\r\n", answer: /^ERROR /m };
}

function reachable(listen: string): string {
  const address = canonicalAddress(listen) ?? listen;
  return address === "0.0.0.0" ? "127.0.0.1" : address === "::" ? "::1" : address;
}

/**
 * Sends the probe's request, and reads the whole answer. `fetch` would go through the environment's
 * proxy.
 */
async function ask({ address, port, tls, request }: Probe, signal: AbortSignal): Promise<string> {
  const beneath = connect({ host: address, port });
  const giveUp = () => beneath.destroy(new Error("Aborted"));
  signal.addEventListener("abort", giveUp);
  try {
    await once(beneath, "connect");
    const socket = tls ? await secure(beneath, address) : beneath;
    socket.write(request);
    return await text(socket);
  } finally {
    signal.removeEventListener("abort", giveUp);
    beneath.destroy();
  }
}

/** Any certificate will do: it may be self-signed, and the probe holds no secret. */
async function secure(beneath: Duplex, host: string): Promise<Duplex> {
  const { startClientTls } = await import("../net/tls/client_tls.ts");
  return await startClientTls(beneath, { host, trust: "anyone" });
}
