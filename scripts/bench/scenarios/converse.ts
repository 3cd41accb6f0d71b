import type { Door } from "../load/fleet.ts";
import { percentile } from "../load/percentile.ts";
import { arrivals, channelsOf, joinRooms, pairsOf, register } from "../load/populate.ts";
import { watchCpuShare } from "../load/process_usage.ts";
import { talk } from "../load/talk.ts";
import { counted } from "../scenario.ts";
import type { Trial } from "../trial.ts";

export const GENERATOR_SHARE = "load generator: CPU (% of a core)";

export interface Load {
  readonly clients: number;
  /** Without it, the messages are private. */
  readonly channelSize?: number;
  readonly messages: number;
  /** Messages a second. Without it, as many as the daemon delivers. */
  readonly rate?: number;
  /** The clients take these in turn. */
  readonly capabilities?: readonly string[];
}

export function describeLoad({ clients, channelSize, messages, rate }: Load): string {
  const where = channelSize === clients ? "one channel" : `channels of ${channelSize}`;
  const who = `${counted(clients)} clients${channelSize ? ` in ${where}` : ""}`;
  const what = `${counted(messages)} ${channelSize ? "" : "private "}messages`;
  return `${who} send ${what}, ${rate ? `${counted(rate)} a second` : "as fast as they arrive"}`;
}

/** Registers, joins and talks, on a daemon that has been started. */
export async function converse(trial: Trial, door: Door, load: Load): Promise<void> {
  const { fleet, figures } = trial;
  const { channelSize, capabilities = [""] } = load;
  const wanted = arrivals(door, load.clients).map((arrival, index) => ({
    ...arrival,
    capabilities: capabilities[index % capabilities.length],
  }));
  const clients = await trial.phase("register", () => register(fleet, wanted));
  const rooms = channelSize ? channelsOf(clients, channelSize) : pairsOf(clients);
  if (channelSize) await trial.phase("join", () => joinRooms(rooms));
  const seats = rooms.flatMap((room) => fleet.ledger.seat(room));
  const { latencies, generatorShare } = await trial.phase("talk", async () => {
    const share = watchCpuShare(Deno.pid);
    const latencies = await talk(fleet, seats, load.messages, load.rate);
    return { latencies, generatorShare: share() };
  });
  figures["latency: p50 (ms)"] = percentile(latencies, 50);
  figures["latency: p99 (ms)"] = percentile(latencies, 99);
  figures[GENERATOR_SHARE] = generatorShare;
}
