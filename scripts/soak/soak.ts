import { Fleet } from "../bench/load/fleet.ts";
import { join } from "../bench/load/populate.ts";
import { memoryMiB } from "../bench/load/process_usage.ts";
import { Absentees } from "./absentees.ts";
import { Chain } from "./chain.ts";
import { checkHistory } from "./check_history.ts";
import { fetchPages } from "./fetch_pages.ts";
import { Flooders } from "./flooders.ts";
import { FLOODED_CHANNEL } from "./floods.ts";
import { Residents, type RestartCounts } from "./residents.ts";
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

type Circumstance = "without flooders" | "with flooders" | "during splits" | "during the restart";

export interface Findings {
  readonly counts: Record<string, number>;
  /** Of the residents' messages, in ms, by what else was going on. */
  readonly latencies: Record<Circumstance, number[]>;
  /** Each server's, in MiB, once a second. */
  readonly memory: Map<string, number[]>;
}

/** Throws if an honest client is wronged, or a daemon logs an internal error. */
export async function soak({ executable, clients, minutes, tell }: Plan): Promise<Findings> {
  using fleet = new Fleet();
  await using chain = new Chain(fleet);
  await chain.start(executable);
  tell(`Connecting ${clients} clients to ${chain.servers.length} servers`);
  const absentees = new Absentees(fleet, chain);
  await absentees.makeAccounts();
  const residents = new Residents(fleet, chain);
  await residents.moveIn(clients);
  const doors = chain.servers.map(({ doors }) => doors.tls);
  const visitors = new Visitors(fleet, chain.servers, residents.channels);
  const flooders = new Flooders(doors, residents.channels);

  let floodLines = 0;
  const witness = chain.servers[0]!.operator;
  await join(witness, FLOODED_CHANNEL);
  witness.onLine = (line) => floodLines += Number(line.includes(` PRIVMSG ${FLOODED_CHANNEL} `));

  const latencies = {
    "without flooders": [],
    "with flooders": [],
    "during splits": [],
    "during the restart": [],
  };
  const recordIn = (list: number[]) => fleet.ledger.onDelivered = (ms) => list.push(ms);
  const memory = new Map(chain.servers.map(({ name }) => [name, [] as number[]]));
  // Half a minute each, and in pairs, so that each quarter of a long run holds the same events.
  const periods = minutes < 4 ? 2 * Math.ceil(minutes) : 8 * Math.round(minutes / 4);
  const periodMs = minutes * 60_000 / periods;
  // The restart comes early, so that the new process has warmed up before its memory is judged.
  const periodBeforeRestart = Math.floor(periods / 16);
  const restarted = chain.leaves[0]!;
  let restartCounts: RestartCounts | undefined;
  let running = true;
  const goesOn = (): boolean => running;

  async function period(index: number, list: number[]): Promise<void> {
    const end = performance.now() + periodMs;
    const leaf = chain.leaves[Math.floor(index / 2) % chain.leaves.length]!;
    recordIn(list);
    await fleet.pause(periodMs * 0.3);
    await chain.reload();
    await Promise.all(chain.servers.map(fetchPages));
    await fleet.pause(periodMs * 0.3);
    recordIn(latencies["during splits"]);
    await residents.split(leaf);
    await fleet.pause(periodMs * 0.05);
    await residents.relink(leaf);
    recordIn(list);
    await fleet.pause(end - performance.now());
  }

  async function restart(): Promise<void> {
    const start = performance.now();
    recordIn(latencies["during the restart"]);
    restartCounts = await visitors.avoiding(restarted, () => residents.restart(restarted));
    await fleet.until("the replays", () => !fleet.ledger.lostBefore(performance.now() - 1000));
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    tell(`${restarted.name} has restarted, and its residents are back, after ${seconds} s`);
  }

  function checkLogs(): void {
    const [fault] = chain.logged(/(Internal error: .*)/g);
    if (fault) throw new Error(fault);
  }

  async function conduct(): Promise<void> {
    for (let index = 0; index < periods; index++) {
      const kind = index % 2 ? "with flooders" : "without flooders";
      const ofEachKind = index % 2 ? Math.ceil(clients / CLIENTS_PER_FLOODER) : 0;
      await absentees.missing(() =>
        flooders.during(ofEachKind, () => period(index, latencies[kind]))
      );
      checkLogs();
      const sizes = [...memory.values()].map((samples) => samples.at(-1)!.toFixed(0)).join(", ");
      tell(`${index + 1}/${periods} ${kind}: ${fleet.ledger.deliveries} deliveries; ${sizes} MiB`);
      if (index === periodBeforeRestart) await absentees.missing(restart);
    }
    running = false;
  }

  async function sampleMemory(): Promise<void> {
    for (; running; await fleet.pause(SAMPLE_MS)) {
      for (const { name, daemon, isRunning } of chain.servers) {
        if (isRunning) memory.get(name)!.push(memoryMiB(daemon.process.pid));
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
  const inHistory = await checkHistory(fleet, residents, restarted);
  checkLogs();

  const counts = {
    "deliveries checked": fleet.ledger.deliveries,
    "visitors": visitors.count,
    "reloads of each server": chain.reloads,
    "splits": periods,
    "residents who came back after the restart": restartCounts!.reconnections,
    "messages said while they came back": restartCounts!.saidMeanwhile,
    "messages that the stopping server neither echoed nor delivered": restartCounts!.neverTaken,
    "messages found in the restarted server's history": inHistory,
    "offline messages": absentees.count,
    "connections of flooders": flooders.connections,
    "flooders dropped for a full queue":
      chain.logged(/left: (Write buffer space exhausted)/g).length,
  };
  return { counts, latencies, memory };
}
