import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
import { COMMANDS, FEATURES } from "../../src/daemon/features.ts";
import { SUBCOMMANDS } from "../../src/link/encap/subcommands.ts";
import { LINK_COMMANDS } from "../../src/link/table.ts";
import { QUICK_HASH, withAccounts } from "../accounts/support.ts";
import { ALL } from "../store/support.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { named, serverCount } from "./network.ts";
import { assertAgreement, describe } from "./simulation/describe.ts";
import { simulate } from "./simulation/simulate.ts";
import { startTap } from "./tap.ts";

const NAMES = ["a.test", "b.test", "c.test", "d.test"];
const { seed: FIRST_SEED, numRuns: SEEDS } = fuzzRuns(3);
const ROUNDS = 12;

// Few nicks and channels, so that the servers keep acting on the same ones.
const nick = fc.constantFrom(..."klmnopqrstuv");
const channel = fc.constantFrom("#x", "#y");
const serverName = fc.constantFrom(...NAMES);
const line = (weight, ...words) => ({
  command: words[0].split(" ")[0],
  weight,
  arbitrary: fc.tuple(...words.map((it) => typeof it === "string" ? fc.constant(it) : it))
    .map((all) => all.join(" ")),
});
/** Stands for the id of the last message that the acting server has seen in that channel. */
const LAST_MSGID = "<msgid>";
const LINES = [
  line(16, "JOIN", channel),
  line(8, "PART", channel),
  line(14, "KICK", channel, nick),
  line(10, "NICK", nick),
  line(2, "KILL", nick, "x"),
  line(1, "QUIT"),
  line(8, "PRIVMSG", channel, "x"),
  line(2, "AWAY", nick),
  line(2, "MODE", channel, "+v", nick),
  line(4, "MODE", channel, fc.constantFrom("+m", "-m", "+l 9", "-l", "+b x", "-b x")),
  line(2, "TOPIC", channel, nick),
  line(3, "METADATA", fc.oneof(channel, fc.constant("*")), "SET url", nick),
  line(2, "METADATA", fc.oneof(channel, nick), "CLEAR"),
  line(1, "RELAYMSG", channel, "a/b x"),
  line(2, "MODE", channel, fc.constantFrom("+W 5", "-W", "+j 9:1", "-j", "+b t:1h:x")),
  line(2, "FILTER ADD", nick, "block", fc.constantFrom(":spam1", ":spam2")),
  line(1, "FILTER DEL", nick),
  line(2, "LOCKDOWN", fc.constantFrom("1 1h", "1 2d", "OFF")),
  line(4, "REDACT", channel, LAST_MSGID),
  line(1, "NOTICE", fc.oneof(channel, nick), "x"),
  line(1, "TAGMSG", fc.oneof(channel, nick)),
  line(1, "WALLOPS x"),
  line(1, "INVITE", nick, channel),
  line(1, "SETNAME", nick),
  line(1, "GLINE", fc.constantFrom("a!*@* 0 x", "a!*@* 0 y", "a!*@*")),
  line(1, "MODE", nick, fc.constantFrom("+g", "-g")),
  line(1, "ACCEPT", nick),
  line(3, "NS REGISTER sesame"),
  line(4, "CS", fc.constantFrom("REGISTER", "REGISTER", "SADROP"), channel),
  line(2, "PURGE", channel, "*!*@*"),
  line(6, "CONNECT", serverName),
  line(1, "SQUIT", serverName, "x"),
];
const step = fc.record({
  server: fc.nat(NAMES.length - 1),
  client: fc.nat(2),
  nick,
  line: fc.oneof(...LINES.map(({ weight, arbitrary }) => ({ weight, arbitrary }))),
});
const round = fc.record({
  steps: fc.array(step, { minLength: 40 }),
  /** Which servers hear nothing on the links that they accept, until the round is over. */
  lagging: fc.subarray([...NAMES.keys()]),
});

/** Any server may dial any other, so loops and crossed connects arise by themselves. */
async function startMesh(stack) {
  const taps = [];
  for (const _ of NAMES) taps.push(stack.use(await startTap(0)));
  const servers = [];
  for (const [index, name] of NAMES.entries()) {
    const blocks = NAMES.map((other, at) =>
      at === index ? "" : serverBlock(other, dialling(taps[at].port))
    );
    const options = "[Options]\nOperCanUseMode = yes\nAllowRemoteOper = yes";
    const config = named(name, `${blocks.join("")}${options}\n[Limits]\nConnectRetry = 600`);
    const settings = withAccounts(`[History]\nEnabled = yes\n${config}`);
    const server = stack.use(await startServer(settings, { ...QUICK_HASH, passive: true }));
    const lastMsgids = new Map();
    server.daemon.live.subscribe(({ kind, channel, stamp }) => {
      if (kind === "saidToChannel") lastMsgids.set(channel.name, stamp.id);
    });
    servers.push(Object.assign(server, { lastMsgids }));
    taps[index].target = server.port;
  }
  return { taps, servers };
}

const hasClosed = (client) => client.isClosed().then(() => true, () => false);

/** Has one of a server's operators send a line; a new one where the last was killed. */
async function act(server, clients, { client: slot, nick, line }) {
  try {
    if (!clients[slot]) {
      const { live, accounts } = server.daemon;
      if (live.network().nicks.has(nick) || accounts.knownOwnerOf(nick)) return;
      const client = await server.connect();
      await client.send(`NICK ${nick}`, "USER u 0 * :U");
      if (!/ 001 /.test(await client.next())) return await client.close();
      clients[slot] = client;
    }
    const filled = line.replace(LAST_MSGID, server.lastMsgids.get(line.split(" ")[1]) ?? "none");
    await clients[slot].does("OPER root secret", "CAP REQ draft/message-redaction", filled);
  } catch (error) {
    // Only a client that has quit or was killed may fail to answer.
    if (!clients[slot] || !await hasClosed(clients[slot])) throw error;
    clients[slot] = undefined;
  }
}

const networkOf = ({ daemon }) => daemon.live.network();

/** Filters and the lockdown are no part of a snapshot, so an operator on each server lists them. */
async function assertSameRules(servers) {
  const operators = await Promise.all(servers.map((server, at) => server.operator(`op${at}`)));
  await eventually(async () => {
    const lists = [];
    const lockdowns = [];
    for (const operator of operators) {
      lockdowns.push(
        /no lockdown|level \d by \S+/.exec((await operator.does("LOCKDOWN")).join())[0],
      );
      const lines = await operator.does("FILTER LIST");
      lists.push(
        lines.flatMap((it) => / :(\w)\b.*(spam\d)/.exec(it)?.slice(1).join() ?? []).sort(),
      );
    }
    assert(lists[0].length > 0);
    assert.equal(new Set(lockdowns).size, 1);
    for (const list of lists) assert.deepEqual(list, lists[0]);
  });
}

/** Each server knows of the same redactions, and has none of those messages in its history. */
async function assertSameRedactions(servers) {
  const redactedOn = (server) => [...networkOf(server).removals.message.keys()].sort();
  const redacted = redactedOn(servers[0]);
  assert(redacted.length > 0);
  for (const server of servers) {
    assert.deepEqual(redactedOn(server), redacted);
    for (const { key: channel, incarnation } of networkOf(server).channels.values()) {
      const kept = await server.daemon.store.history
        .query({ channel, incarnation }, ALL, { kind: "latest" }, 500);
      assert.deepEqual(kept.filter(({ msgid }) => redacted.includes(msgid)), []);
    }
  }
}

Deno.test("in 300 simulated rounds no two servers disagree, and nobody is killed", async () => {
  const seen = await simulate(300);
  for (const [conflict, count] of Object.entries(seen)) assert(count > 0, conflict);
});

for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
  Deno.test(`after random commands, splits and rejoins all servers agree (${seed})`, async () => {
    await using stack = new AsyncDisposableStack();
    const { taps, servers } = await startMesh(stack);
    const clients = servers.map(() => []);
    for (const { steps, lagging } of await fc.sample(round, { seed, numRuns: ROUNDS })) {
      for (const index of lagging) taps[index].held = true;
      for (const step of steps) await act(servers[step.server], clients[step.server], step);
      for (const tap of taps) tap.release();
      // Before any rejoin, since a new burst would hide a disagreement.
      await eventually(() => assertAgreement(servers.map(networkOf)));
    }
    const last = await servers[0].operator("last");
    await eventually(async () => {
      const { servers: known } = describe(networkOf(servers[0]));
      const missing = NAMES.find((name) => !known.includes(name));
      if (missing) await last.does(`CONNECT ${missing}`).then(() => sleep(50));
      assert.equal(serverCount(servers[0]), NAMES.length);
      assertAgreement(servers.map(networkOf));
    });
    assert(describe(networkOf(servers[0])).users.length > 1);
    await assertSameRules(servers);
    await eventually(() => assertSameRedactions(servers));
  });
}

Deno.test("the random commands have each that crosses a link, or is a feature's", () => {
  const ofFeatures = FEATURES.flatMap(({ commands = [] }) => commands.map(({ name }) => name));
  const crossing = [...LINK_COMMANDS.keys(), ...SUBCOMMANDS.keys()].filter((it) =>
    COMMANDS.has(it)
  );
  const missing = new Set([...ofFeatures, ...crossing])
    .difference(new Set(LINES.map(({ command }) => command)));
  assert.deepEqual(
    missing,
    new Set([
      // These stay on the sender's server, or in its database.
      ...["CHATHISTORY", "HISTORY", "MARKREAD", "PERSISTENCE", "WEBPUSH", "UPLOADS"],
      // These make and keep a connection, or need a services package.
      ...["USER", "SERVER", "PING", "PONG", "ERROR", "SQUERY"],
    ]),
  );
});
