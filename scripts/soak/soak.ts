import { Fleet } from "../bench/load/fleet.ts";
import { join } from "../bench/load/populate.ts";
import { memoryMiB } from "../bench/load/process_usage.ts";
import { Chain } from "./chain.ts";
import { Flooders } from "./flooders.ts";
import { FLOODED_CHANNEL } from "./floods.ts";
import { Residents } from "./residents.ts";
import { Visitors } from "./visitors.ts";

const CLIENTS_PER_VISITOR = 200;
const CLIENTS_PER_FLOODER = 400;
const SAMPLE_MS = 1000;

export interface Plan {
  readonly executable: string;
  readonly clients: number;
  readonly minutes: number;
  tell(news: string): void;
}

export interface Findings {
  readonly counts: Record<string, number>;
  /** Of the residents' messages, in ms, by what else was going on. */
  readonly latencies: Record<"without flooders" | "with flooders" | "during splits", number[]>;
  /** Each server's, in MiB, once a second. */
  readonly memory: Map<string, number[]>;
}

/** Throws if an honest client is wronged, or a daemon logs an internal error. */
export async function soak({ executable, clients, minutes, tell }: Plan): Promise<Findings> {
  using fleet = new Fleet();
  await using chain = new Chain(fleet);
  await chain.start(executable);
  tell(`Connecting ${clients} clients to ${chain.servers.length} servers`);
  const residents = new Residents(fleet, chain);
  await residents.moveIn(clients);
  const doors = chain.servers.map(({ daemon }) => daemon);
  const visitors = new Visitors(fleet, doors, residents.channels);
  const flooders = new Flooders(doors, residents.channels);

  let floodLines = 0;
  const witness = chain.servers[0]!.operator;
  await join(witness, FLOODED_CHANNEL);
  witness.onLine = (line) => floodLines += Number(line.includes(` PRIVMSG ${FLOODED_CHANNEL} `));

  const latencies = { "without flooders": [], "with flooders": [], "during splits": [] };
  const recordIn = (list: number[]) => fleet.ledger.onDelivered = (ms) => list.push(ms);
  const memory = new Map(chain.servers.map(({ name }) => [name, [] as number[]]));
  // Half a minute each, and in pairs, so that each quarter of a long run holds the same events.
  const periods = minutes < 4 ? 2 * Math.ceil(minutes) : 8 * Math.round(minutes / 4);
  const periodMs = minutes * 60_000 / periods;
  let running = true;
  const goesOn = (): boolean => running;

  async function period(index: number, list: number[]): Promise<void> {
    const end = performance.now() + periodMs;
    const leaf = chain.leaves[Math.floor(index / 2) % chain.leaves.length]!;
    recordIn(list);
    await fleet.pause(periodMs * 0.3);
    await chain.reload();
    await fleet.pause(periodMs * 0.3);
    recordIn(latencies["during splits"]);
    await residents.split(leaf);
    await fleet.pause(periodMs * 0.05);
    await residents.relink(leaf);
    recordIn(list);
    await fleet.pause(end - performance.now());
  }

  async function conduct(): Promise<void> {
    for (let index = 0; index < periods; index++) {
      const kind = index % 2 ? "with flooders" : "without flooders";
      const ofEachKind = index % 2 ? Math.ceil(clients / CLIENTS_PER_FLOODER) : 0;
      await flooders.during(ofEachKind, () => period(index, latencies[kind]));
      const [fault] = chain.logged(/(Internal error: .*)/g);
      if (fault) throw new Error(fault);
      const sizes = [...memory.values()].map((samples) => samples.at(-1)!.toFixed(0)).join(", ");
      tell(`${index + 1}/${periods} ${kind}: ${fleet.ledger.deliveries} deliveries; ${sizes} MiB`);
    }
    running = false;
  }

  async function sampleMemory(): Promise<void> {
    for (; running; await fleet.pause(SAMPLE_MS)) {
      for (const { name, daemon } of chain.servers) {
        memory.get(name)!.push(memoryMiB(daemon.process.pid));
      }
    }
  }

  const activities = [
    conduct(),
    sampleMemory(),
    residents.talk(goesOn),
    visitors.churn(Math.ceil(clients / CLIENTS_PER_VISITOR), goesOn),
  ];
  await Promise.all(activities.map((activity) => activity.catch((error) => fleet.fail(error))));
  await fleet.until("the last messages", () => fleet.ledger.isSettled());
  if (floodLines === 0) throw new Error("No flooder was heard");

  const counts = {
    "deliveries checked": fleet.ledger.deliveries,
    "visitors": visitors.count,
    "reloads of each server": chain.reloads,
    "splits": periods,
    "connections of flooders": flooders.connections,
    "flooders dropped for a full queue":
      chain.logged(/left: (Write buffer space exhausted)/g).length,
  };
  return { counts, latencies, memory };
}
