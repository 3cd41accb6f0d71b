import { join as joinPath } from "node:path";
import { DatabaseSync } from "node:sqlite";
import type { LoadClient } from "../load/load_client.ts";
import { percentile } from "../load/percentile.ts";
import { arrivals, channelsOf, join, joinRooms, register, registerOne } from "../load/populate.ts";
import { talk } from "../load/talk.ts";
import { type Contestant, counted, type Scale, type Scenario } from "../scenario.ts";
import type { Trial } from "../trial.ts";
import { HISTORY_ON } from "./conversations.ts";

const CHANNELS = 10;
const PAGE = 100;
const CAPABILITIES = "batch server-time message-tags draft/chathistory";

export function store(scale: Scale): Scenario {
  // Two steps may wait to be written, which is well within the daemon's backlog.
  const step = scale(20_000, 2 * CHANNELS * PAGE);
  const filling = (steps: number): Contestant => ({
    name: `${counted(steps * step)} rows`,
    program: "denircd",
    run: (trial) => measure(trial, steps, step, scale(200)),
  });
  return {
    description: `Clients fill the SQLite history of ${CHANNELS} channels, as fast as it is ` +
      `written. Then one fetches pages of ${PAGE} messages from all over it, with CHATHISTORY.`,
    contestants: [filling(scale(50)), { ...filling(scale(5, 1)), baseline: true }],
  };
}

async function measure(trial: Trial, steps: number, step: number, queries: number): Promise<void> {
  const { fleet, figures } = trial;
  const door = await trial.start(`${HISTORY_ON}\n[Limits]\nMaxJoins = 0`);
  const rooms = channelsOf(await register(fleet, arrivals(door, 2 * CHANNELS)), 2);
  await joinRooms(rooms);
  const seats = rooms.flatMap((room) => fleet.ledger.seat(room));
  const reader = await registerOne(fleet, { door, nick: "reader", capabilities: CAPABILITIES });
  await join(reader, "#empty");

  const times: string[] = [];
  await trial.phase("fill", async () => {
    const start = performance.now();
    let written: Promise<unknown> = Promise.resolve();
    while (times.length < steps) {
      await Promise.all([written, talk(fleet, seats, step)]);
      times.push(new Date(Date.now() + 1).toISOString());
      // A query is answered only when all that was said before it has been written.
      written = fetchPage(reader, "LATEST #empty *");
    }
    await written;
    figures["fill: messages a second"] = steps * step / (performance.now() - start) * 1000;
  });

  for (const { channel } of rooms) await join(reader, channel!);
  const waits: number[] = [];
  await trial.phase("query", async () => {
    for (let query = 0; query < queries; query++) {
      const time = times[Math.floor(query / queries * steps)];
      const start = performance.now();
      const count = await fetchPage(reader, `BEFORE #c${query % CHANNELS} timestamp=${time}`);
      waits.push(performance.now() - start);
      if (count !== PAGE) throw new Error(`A page held ${count} messages in place of ${PAGE}`);
    }
  });
  figures["query: p50 (ms)"] = percentile(waits, 50);
  figures["query: p99 (ms)"] = percentile(waits, 99);

  const rows = countMessages(joinPath(door.folder, "load.db"));
  if (rows !== steps * step) throw new Error(`${rows} of ${steps * step} messages were stored`);
}

/** Gives the number of messages. */
async function fetchPage(reader: LoadClient, selection: string): Promise<number> {
  let count = 0;
  reader.onLine = (line) => count += Number(line.includes(" PRIVMSG "));
  const end = await reader.ask(`CHATHISTORY ${selection} ${PAGE}`, /\bBATCH :?-|\bFAIL /);
  if (/\bFAIL /.test(end)) throw new Error(end);
  return count;
}

function countMessages(path: string): number {
  using database = new DatabaseSync(path, { readOnly: true });
  return Number(database.prepare("SELECT count(*) AS n FROM history WHERE kind = 0").get()!.n);
}
