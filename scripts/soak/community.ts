/** The fairness check for what needs a database, and the crowd that logs in after a restart. */
import { join as joinPath } from "node:path";
import { MAX_ADDED_FILTERS } from "../../src/features/moderation/filters/filters.ts";
import { diskName, newToken } from "../../src/features/uploads/upload.ts";
import { freePort, tempFolder } from "../../tests/interop/support/peer.ts";
import { type Door, Fleet } from "../bench/load/fleet.ts";
import { type LoadClient, PATIENCE_MS } from "../bench/load/load_client.ts";
import { percentile } from "../bench/load/percentile.ts";
import { probeDuring } from "../bench/load/probe.ts";
import { ngircdLike, startDaemon } from "../bench/load/start_daemon.ts";
import { fillRegistry, PASSWORD } from "../bench/scenarios/registry.ts";
import { COMMUNITY_LINES, LOCAL_CHANNEL } from "./costly_lines.ts";
import { repeatLines, Rounds, SENDERS, unthrottledOperator, type Waits } from "./fairness.ts";

const CROWD = 500;
/** The default, so that a login costs what it does on a real server. */
const ITERATIONS = 600_000;
/** More than one query passes over. */
const MESSAGES = 6000;
/** As many as the default quota allows. */
const FILES_PER_ACCOUNT = 4000;

const settings = (folder: string): string =>
  `[Limits]\nMaxPenaltyTime = -1\n[Options]\nOperCanUseMode = yes
[Operator]\nName = root\nPassword = secret
[Storage]\nDatabase = ${folder}/soak.db
[Accounts]\nEnabled = yes\nIterations = ${ITERATIONS}\n[History]\nEnabled = yes
[Web]\nPorts = ${freePort()}\n[Uploads]\nFolder = ${folder}/uploads`;

/** What the check has found. */
export interface CommunityFindings {
  readonly waits: Waits;
  readonly crowd: { readonly size: number; readonly seconds: number; readonly waitMs: number };
}

/**
 * `size` is the number of accounts, and of registered channels. It throws if one of the crowd is not
 * logged in, or doesn't get their nick.
 */
export async function measureCommunity(
  executable: string,
  size: number,
  tell: (news: string) => void,
): Promise<CommunityFindings> {
  tell(`Storing ${size} accounts and registered channels`);
  await using folder = await tempFolder();
  await fillRegistry(joinPath(folder.path, "soak.db"), size, size, ITERATIONS);
  fillUploads(joinPath(folder.path, "uploads"), size / 2);
  await using daemon = await startDaemon(ngircdLike(executable), settings(folder.path));
  using fleet = new Fleet();
  const prober = await unthrottledOperator(fleet, daemon, "prober");

  const count = Math.min(CROWD, size);
  tell(`Logging ${count} accounts in at once`);
  const start = performance.now();
  const arriving = logIn(fleet, daemon, 0, count);
  const waitMs = percentile(await probeDuring(fleet, prober, arriving), 100);
  const crowd = { size: count, seconds: (performance.now() - start) / 1000, waitMs };
  await Promise.all((await arriving).map((client) => client.quit()));

  await fillHistoryAndFilters(await unthrottledOperator(fleet, daemon, "operator"));
  const rounds = new Rounds(fleet, prober, tell);
  for (const [index, [name, costly]] of Object.entries(COMMUNITY_LINES).entries()) {
    const senders = await logIn(fleet, daemon, index * SENDERS, SENDERS);
    const ready = `OPER root secret\r\nJOIN ${LOCAL_CHANNEL}`;
    await Promise.all(senders.map((sender) => sender.ask(ready, / 366 /)));
    await rounds.run(name, repeatLines(fleet, senders, costly));
    for (const sender of senders) sender.close();
  }
  const [fault] = daemon.process.output.match(/Internal error: .*/) ?? [];
  if (fault) throw new Error(fault);
  return { waits: rounds.waits, crowd };
}

/** Logs accounts in with SASL, all at the same moment. */
function logIn(fleet: Fleet, door: Door, first: number, count: number): Promise<LoadClient[]> {
  return Promise.all(Array.from({ length: count }, async (_, index) => {
    const nick = `a${first + index}`;
    const client = await fleet.connect(door, nick);
    client.send(`CAP REQ :sasl batch draft/chathistory\r\nNICK ${nick}\r\nUSER load 0 * :Load`);
    const plain = `AUTHENTICATE PLAIN\r\nAUTHENTICATE ${btoa(`\0${nick}\0${PASSWORD}`)}`;
    const verdict = await client.ask(plain, / 90[34] /, 5 * PATIENCE_MS);
    const welcome = await client.ask("CAP END", / (001|433) /);
    if (verdict.includes(" 903 ") && welcome.includes(` 001 ${nick} `)) return client;
    throw new Error(`${nick} didn't get in: ${verdict}, ${welcome}`);
  }));
}

function fillUploads(folder: string, count: number): void {
  Deno.mkdirSync(folder);
  for (let index = 0; index < count; index++) {
    const owner = `${Math.floor(index / FILES_PER_ACCOUNT)}`.padStart(22, "0");
    const name = diskName({ owner, token: newToken(), isAvatar: false, name: "a.txt" });
    Deno.writeTextFileSync(joinPath(folder, name), "");
  }
}

async function fillHistoryAndFilters(operator: LoadClient): Promise<void> {
  const lines = [
    `JOIN ${LOCAL_CHANNEL}`,
    ...Array(MESSAGES).fill(`PRIVMSG ${LOCAL_CHANNEL} :${"x".repeat(400)}`),
    ...Array.from({ length: MAX_ADDED_FILTERS }, (_, it) => `FILTER ADD f${it} block :a+b${it}`),
  ];
  await operator.ask(`${lines.join("\r\n")}\r\nPING :filled`, / PONG /, 3 * PATIENCE_MS);
}
