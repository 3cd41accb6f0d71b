/** Checks that on a large network no few clients, and no reload or ban, make the others wait. */
import { type Door, Fleet } from "../bench/load/fleet.ts";
import { type LoadClient, PATIENCE_MS } from "../bench/load/load_client.ts";
import { percentile } from "../bench/load/percentile.ts";
import { arrivals, join, register, registerOne } from "../bench/load/populate.ts";
import { probeDuring } from "../bench/load/probe.ts";
import { ngircdLike, startDaemon } from "../bench/load/start_daemon.ts";
import {
  BIG_CHANNEL,
  COSTLY_LINES,
  type CostlyLines,
  LOCAL_CHANNEL,
  REMOTE_QUERIES,
} from "./costly_lines.ts";

/** The longest that a PING may wait. */
export const LONGEST_WAIT_MS = 100;
/** The costly lines name this many users and channels. */
export const LEAST_USERS = 100;

/** How many clients send the costly lines of one round. */
export const SENDERS = 5;
/** More than the throttle lets through at once. */
const REPEATS = 12;
const LEAST_ROUND_MS = 1000;
const USERS_PER_LOCAL_CLIENT = 100;
const USERS_PER_BAN = 10;
const PEER = "peer.test";

const SETTINGS = `[Limits]
MaxPenaltyTime = -1
MaxJoins = 0
MaxListSize = 0
[Options]
AllowRemoteOper = yes
[Operator]
Name = root
Password = secret
[Server]
Name = ${PEER}
MyPassword = in
PeerPassword = out
ServiceMask = *Serv`;

/** The longest that a PING waited, in ms, by what else was going on. */
export type Waits = Map<string, number>;

/** Measures how long a client's PINGs wait during one piece of work after another. */
export class Rounds {
  readonly waits: Waits = new Map();

  constructor(
    private readonly fleet: Fleet,
    private readonly prober: LoadClient,
    private readonly tell: (news: string) => void,
  ) {}

  async run(name: string, work: Promise<unknown>): Promise<void> {
    const whole = Promise.all([work, this.fleet.pause(LEAST_ROUND_MS)]);
    const longest = percentile(await probeDuring(this.fleet, this.prober, whole), 100);
    this.waits.set(name, longest);
    this.tell(`${name}: ${longest.toFixed(0)} ms`);
  }
}

/** `size` is the number of users, and of channels, that another server brings. */
export async function measureFairness(
  executable: string,
  size: number,
  tell: (news: string) => void,
): Promise<Waits> {
  using fleet = new Fleet();
  await using daemon = await startDaemon(ngircdLike(executable), SETTINGS);
  tell(`Linking a server with ${size} users and channels`);
  const residents = await register(
    fleet,
    arrivals(daemon, Math.ceil(size / USERS_PER_LOCAL_CLIENT), "l"),
  );
  for (const resident of residents) await join(resident, LOCAL_CHANNEL);
  const prober = await unthrottledOperator(fleet, daemon, "prober");
  const operator = await unthrottledOperator(fleet, daemon, "operator");
  const peer = await fleet.connect(daemon, PEER);
  await peer.ask(`PASS in 0210-IRC+ soak|1:CLM\r\nSERVER ${PEER} 1 :Peer`, /\bSERVER /);
  const burst = burstLines(size).toArray().join("\r\n");
  await peer.ask(`${burst}\r\n:${PEER} PING :${PEER}`, /\bPONG /, 3 * PATIENCE_MS);

  const rounds = new Rounds(fleet, prober, tell);
  await rounds.run("nothing", Promise.resolve());
  for (const [index, [name, costly]] of Object.entries(COSTLY_LINES).entries()) {
    const senders: LoadClient[] = [];
    await rounds.run(name, sendCostly(fleet, daemon, `s${index}x`, costly, senders));
    for (const sender of senders) sender.close();
  }
  for (const [index, [query, answer]] of Object.entries(REMOTE_QUERIES).entries()) {
    const askers = Array.from({ length: SENDERS }, (_, seat) => `u${index * SENDERS + seat}`);
    const lines = askers.flatMap((nick) => Array(REPEATS).fill(`:${nick} ${query}`));
    await rounds.run(`remote ${query.split(" ")[0]}`, peer.ask(lines.join("\r\n"), answer));
  }
  await rounds.run("STATS g", operator.ask("STATS g", / 216 /));
  await rounds.run("a K-line", operator.ask("KLINE *!*@*.invalid 60 :Soak\r\nPING :set", / PONG /));
  await rounds.run("a reload", operator.ask("REHASH\r\nPING :reloaded", / PONG /));
  const [fault] = daemon.process.output.match(/Internal error: .*/) ?? [];
  if (fault) throw new Error(fault);
  return rounds.waits;
}

/** Registers an operator with mode `F`. */
export async function unthrottledOperator(
  fleet: Fleet,
  door: Door,
  nick: string,
): Promise<LoadClient> {
  const client = await registerOne(fleet, { door, nick });
  await client.ask(`OPER root secret\r\nMODE ${nick} +F\r\nPING :ready`, / PONG /);
  return client;
}

/** Connects new senders, who have their whole burst left, and adds them to `senders`. */
async function sendCostly(
  fleet: Fleet,
  door: Door,
  prefix: string,
  costly: CostlyLines,
  senders: LoadClient[],
): Promise<void> {
  const { capabilities } = costly;
  const wanted = arrivals(door, SENDERS, prefix);
  senders.push(
    ...await register(fleet, wanted.map((it) => capabilities ? { ...it, capabilities } : it)),
  );
  await repeatLines(fleet, senders, costly);
}

/** Has each sender send its costly lines at once, several times over. */
export async function repeatLines(
  fleet: Fleet,
  senders: readonly LoadClient[],
  { lines, answer }: CostlyLines,
): Promise<void> {
  await Promise.all(senders.map((sender) => {
    sender.send(Array(REPEATS).fill(lines(sender.nick)).flat().join("\r\n"));
    return answer ? sender.expect(answer) : fleet.pause(LEAST_ROUND_MS);
  }));
}

function* burstLines(size: number): Generator<string> {
  const [host, realname] = ["a".repeat(50), "a".repeat(120)];
  yield `:${PEER} NICK SoakServ 1 service ${PEER} 1 + :Service`;
  for (let user = 0; user < size; user++) {
    yield `:${PEER} NICK u${user} 1 aaaa ${host}${user}.test 1 + :${realname}`;
    yield `:${PEER} NJOIN #c${user} :@u${user}`;
    if (user % USERS_PER_BAN === 0) yield `:${PEER} GLINE *!*@h${user}.invalid 3600 :Soak`;
  }
  for (let first = 0; first < size; first += 50) {
    const nicks = Array.from({ length: Math.min(50, size - first) }, (_, it) => `u${first + it}`);
    yield `:${PEER} NJOIN ${BIG_CHANNEL} :${nicks.join(",")}`;
  }
}
