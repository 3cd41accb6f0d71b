import { Counter, Gauge, Histogram, Registry } from "@prometheus-io/client";
import type { FeatureHost } from "../../commands/feature.ts";
import { VERSION } from "../../protocol/version.ts";
import { DROP_REASONS, REFUSAL_KINDS } from "../../sessions/usage.ts";
import { THIS_SERVER } from "../../state/server.ts";

export type MetricsHost = Pick<
  FeatureHost,
  | "certificateExpiry"
  | "config"
  | "live"
  | "reportFault"
  | "sessions"
  | "started"
  | "store"
  | "usage"
>;

type Sample = readonly [labels: Record<string, string>, value: number];

const DELAY_BUCKETS = [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

/**
 * The daemon's figures. They are read at each scrape from what it keeps anyway, so the chat path
 * never calls the library. Labels come from the daemon's tables, never from users.
 */
export function createRegistry(host: MetricsHost): Registry & Disposable {
  const registry = new Registry();
  const registers = [registry];
  for (const [name, help, read] of gauges(host)) {
    const collect = (): void => gauge.set(read());
    const gauge = new Gauge({ name, help, registers, collect });
  }
  for (const [name, help, labelNames, read] of counters(host)) {
    const collect = (): void => {
      counter.reset();
      for (const [labels, value] of read()) counter.inc(labels, value);
    };
    const counter = new Counter({ name, help, labelNames, registers, collect });
  }
  const build = { name: "denircd_build_info", help: "The running version.", registers };
  new Gauge({ ...build, labelNames: ["version"] }).set({ version: VERSION }, 1);
  const delay = new Histogram({
    name: "denircd_event_loop_delay_seconds",
    help: "How late a timer fires, sampled ten times a second.",
    buckets: DELAY_BUCKETS,
    registers,
  });
  const watch = watchLoopDelay((seconds) => delay.observe(seconds));
  return Object.assign(registry, { [Symbol.dispose]: () => watch[Symbol.dispose]() });
}

function gauges(host: MetricsHost): [name: string, help: string, read: () => number][] {
  const { live: { network }, sessions } = host;
  const links = () =>
    network().servers.count(({ id, uplink }) => uplink === THIS_SERVER && id !== uplink);
  const queued = () => sessions.all.values().reduce((sum, { queue }) => sum + queue.size, 0);
  return [
    ["denircd_local_users", "Users on this server.", () => network().census.localUsers],
    ["denircd_users", "Users in the network.", () => network().census.users],
    ["denircd_operators", "IRC operators in the network.", () => network().census.operators],
    ["denircd_connections", "Connections of clients, registered or not.", () => sessions.all.size],
    ["denircd_channels", "Channels, &SERVER among them.", () => network().channels.size],
    ["denircd_links", "Servers linked directly to this one.", links],
    ["denircd_servers", "Servers in the network, with this one.", () => network().servers.size],
    ["denircd_bans", "K-lines, G-lines and [Ban] blocks.", () => bans(host)],
    ["denircd_send_queue_bytes", "Output that clients have yet to read.", queued],
    ["denircd_store_backlog", "Writes waiting for the database.", () => host.store?.backlog ?? 0],
    [
      "denircd_certificate_expiry_timestamp_seconds",
      "When the certificate of the TLS ports expires, in seconds since 1970; 0 without one.",
      () => (host.certificateExpiry ?? 0) / 1000,
    ],
    ["process_resident_memory_bytes", "Resident memory.", () => Deno.memoryUsage().rss],
    ["process_start_time_seconds", "The start, in seconds since 1970.", () => host.started / 1000],
  ];
}

function bans({ live, config }: MetricsHost): number {
  return live.network().bans.size + config.bans.length;
}

function counters(
  { sessions, usage }: MetricsHost,
): [name: string, help: string, labelNames: string[], read: () => Sample[]][] {
  const commands = (): Sample[] =>
    [...usage.byCommand].flatMap(([command, { local, remote }]) => [
      [{ command, from: "local" }, local],
      [{ command, from: "remote" }, remote],
    ]);
  const drops = (): Sample[] =>
    DROP_REASONS.map((reason) => [{ reason }, usage.drops.get(reason) ?? 0]);
  const refusals = (): Sample[] =>
    REFUSAL_KINDS.map((kind) => [{ kind }, usage.refusals.get(kind) ?? 0]);
  return [
    ["denircd_connections_total", "Connections accepted.", [], () => [[{}, sessions.accepted]]],
    ["denircd_commands_total", "Commands run.", ["command", "from"], commands],
    ["denircd_drops_total", "Connections that the server refused or ended.", ["reason"], drops],
    ["denircd_refusals_total", "What the means of moderation refused.", ["kind"], refusals],
  ];
}

const DELAY_SAMPLE_MS = 100;

/**
 * Reports how late a timer fires, in seconds, until it is disposed of. The runtime's
 * `monitorEventLoopDelay` misses stalls.
 */
function watchLoopDelay(report: (seconds: number) => void): Disposable {
  let due = performance.now() + DELAY_SAMPLE_MS;
  const timer = setInterval(() => {
    const now = performance.now();
    report(Math.max(0, now - due) / 1000);
    due = now + DELAY_SAMPLE_MS;
  }, DELAY_SAMPLE_MS);
  return { [Symbol.dispose]: () => clearInterval(timer) };
}
