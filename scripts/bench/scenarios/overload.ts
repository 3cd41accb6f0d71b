import type { Door } from "../load/fleet.ts";
import type { Room, Seat } from "../load/ledger.ts";
import { percentile } from "../load/percentile.ts";
import { arrivals, channelsOf, joinRooms, register } from "../load/populate.ts";
import { dataSegmentsSent, watchCpuShare } from "../load/process_usage.ts";
import { sayAtPace } from "../load/talk.ts";
import { counted, type Scale, type Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";
import { chatLoad } from "./conversations.ts";
import { GENERATOR_SHARE } from "./converse.ts";
import { DENIRCD, DENIRCD_WITH_CERTIFICATES, overTls, TAGS } from "./tls.ts";

/** Messages a second at which the daemon still makes one write for each delivery. */
const MODEST_RATE = 300;
const MODEST_MS = 5000;
const OVERLOAD_MS = 10_000;
/** A message counts as lost if it is still under way this long after the last was sent. */
const GRACE_MS = 20_000;
/** One channel in so many is timed. The members of the others read seldom, which costs less. */
const TIMED_CHANNELS = 10;
const READING_PAUSE_MS = 1000;

export function overload(scale: Scale): Scenario {
  const { clients, channelSize } = chatLoad(scale);
  const measuring = async (trial: Trial, door: Door): Promise<void> => {
    const wanted = arrivals(door, clients).map((it) => ({ ...it, capabilities: TAGS[0] }));
    const rooms = channelsOf(await register(trial.fleet, wanted), channelSize!);
    await joinRooms(rooms);
    await measure(trial, rooms, scale);
  };
  return {
    description: `The ${counted(clients)} clients of \`tls\` send ${MODEST_RATE} messages a ` +
      "second. The saturating rate is the one at which messages of that cost would use a whole " +
      `core. Then they send twice that rate for ${OVERLOAD_MS / 1000} s, whatever comes back.`,
    contestants: [overTls(DENIRCD, measuring), overTls(DENIRCD_WITH_CERTIFICATES, measuring)],
  };
}

async function measure(trial: Trial, rooms: readonly Room[], scale: Scale): Promise<void> {
  const { fleet, figures } = trial;
  const seats = rooms.flatMap((room) => fleet.ledger.seat(room));
  const timed = new Set(rooms.filter((_, index) => index % TIMED_CHANNELS === 0));
  for (const room of rooms.filter((it) => !timed.has(it))) {
    for (const member of room.members) member.readingPauseMs = READING_PAUSE_MS;
  }
  const send = (name: string, rate: number, ms: number) =>
    sendAtPace(trial, name, seats, rate, scale(ms, 200));

  await send("warm-up", MODEST_RATE, MODEST_MS);
  const modest = await send("modest", MODEST_RATE, MODEST_MS);
  const saturating = modest.messages / modest.cpuSeconds;
  figures["modest rate: deliveries a write"] = modest.deliveriesPerWrite;
  figures["saturating rate: messages a second"] = saturating;

  const latencies: number[] = [];
  let dropped = 0;
  fleet.onDrop = () => dropped++;
  fleet.ledger.onDelivered = (ms, room) => timed.has(room) && latencies.push(ms);
  const overloaded = await send("overload", 2 * saturating, OVERLOAD_MS);
  figures["overload: messages a second"] = overloaded.rate;
  figures["overload: deliveries a write"] = overloaded.deliveriesPerWrite;
  figures["overload: CPU (% of a core)"] = overloaded.daemonShare;
  figures["overload: memory (MiB)"] = trial.memoryMiB;
  figures["latency: p50 (ms)"] = percentile(latencies, 50);
  figures["latency: p99 (ms)"] = percentile(latencies, 99);
  figures["dropped clients"] = dropped;
  figures["lost messages"] = fleet.ledger.underWay;
  figures[GENERATOR_SHARE] = overloaded.generatorShare;
}

/** Sends `rate` messages a second for `ms`, waits for them, and gives what that took. */
async function sendAtPace(
  trial: Trial,
  name: string,
  seats: readonly Seat[],
  rate: number,
  ms: number,
) {
  const { fleet, fleet: { ledger }, daemon: { process: { pid } } } = trial;
  const messages = Math.ceil(rate * ms / 1000);
  const daemonWrites = (): number => dataSegmentsSent() - fleet.writes;
  const [deliveriesBefore, writesBefore] = [ledger.deliveries, daemonWrites()];
  const { result, seconds } = await trial.cost(name, async () => {
    const [daemonShare, generatorShare] = [watchCpuShare(pid), watchCpuShare(Deno.pid)];
    const start = performance.now();
    await sayAtPace(fleet, seats, messages, rate);
    const end = performance.now();
    const shares = { daemonShare: daemonShare(), generatorShare: generatorShare() };
    while (ledger.underWay > 0 && performance.now() < end + GRACE_MS) await fleet.pause(10);
    return { ...shares, rate: messages / (end - start) * 1000 };
  });
  const writes = Math.max(1, daemonWrites() - writesBefore);
  const deliveriesPerWrite = (ledger.deliveries - deliveriesBefore) / writes;
  return { ...result, messages, cpuSeconds: seconds, deliveriesPerWrite };
}
