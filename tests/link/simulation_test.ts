import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import * as fc from "fast-check";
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
  weight,
  arbitrary: fc.tuple(...words.map((it) => typeof it === "string" ? fc.constant(it) : it))
    .map((all) => all.join(" ")),
});
const step = fc.record({
  server: fc.nat(NAMES.length - 1),
  client: fc.nat(2),
  nick,
  line: fc.oneof(
    line(16, "JOIN", channel),
    line(8, "PART", channel),
    line(14, "KICK", channel, nick),
    line(10, "NICK", nick),
    line(2, "KILL", nick, "x"),
    line(1, "QUIT"),
    line(2, "PRIVMSG", channel, "x"),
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
    line(6, "CONNECT", serverName),
    line(1, "SQUIT", serverName, "x"),
  ),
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
    servers.push(stack.use(await startServer(config, { passive: true })));
    taps[index].target = servers[index].port;
  }
  return { taps, servers };
}

const hasClosed = (client) => client.isClosed().then(() => true, () => false);

/** Has one of a server's operators send a line; a new one where the last was killed. */
async function act(server, clients, { client: slot, nick, line }) {
  try {
    if (!clients[slot]) {
      if (server.daemon.live.network().nicks.has(nick)) return;
      const client = await server.connect();
      await client.send(`NICK ${nick}`, "USER u 0 * :U");
      if (!/ 001 /.test(await client.next())) return await client.close();
      clients[slot] = client;
    }
    await clients[slot].does("OPER root secret", line);
  } catch (error) {
    // Only a client that has quit or was killed may fail to answer.
    if (!clients[slot] || !await hasClosed(clients[slot])) throw error;
    clients[slot] = undefined;
  }
}

const networkOf = ({ daemon }) => daemon.live.network();

/** Filters are no part of a snapshot, so an operator on each server lists them. */
async function assertSameFilters(servers) {
  const operators = await Promise.all(servers.map((server, at) => server.operator(`op${at}`)));
  await eventually(async () => {
    const lists = [];
    for (const operator of operators) {
      const lines = await operator.does("FILTER LIST");
      lists.push(
        lines.flatMap((it) => / :(\w)\b.*(spam\d)/.exec(it)?.slice(1).join() ?? []).sort(),
      );
    }
    assert(lists[0].length > 0);
    for (const list of lists) assert.deepEqual(list, lists[0]);
  });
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
    await assertSameFilters(servers);
  });
}
