// What the throttle lets through, and when. The clock stands still unless a test moves it, so the
// figures are exact.

import assert from "node:assert/strict";
import { FREE_CHANNELS } from "../../src/sessions/throttle.ts";
import { startHub } from "../link/network.ts";
import { largeBurst } from "../support/scripted_peer.ts";
import { SteppedClock } from "../support/stepped_clock.ts";
import { numbered } from "./support.ts";

const THROTTLED = "[Limits]\nMaxPenaltyTime = -1\nMaxJoins = 0\nMaxListSize = 0\n";
const MULTILINE = ["batch", "draft/multiline"];

async function throttledServer(extra = "") {
  const clock = new SteppedClock();
  const server = await startHub(THROTTLED + extra, { clock });
  const secondsFor = (work) => clock.secondsFor(server, work);
  return Object.assign(server, {
    clock,
    secondsFor,
    /** A client that has its whole burst left. */
    async rested(nick, options) {
      const client = await server.user(nick, options);
      clock.advance(60_000);
      return client;
    },
    /** How long it takes until a PING behind the lines is answered. */
    secondsOf: (client, lines) => secondsFor(client.does(...lines)),
  });
}

const repeated = (count, ...lines) => Array(count).fill(lines).flat();
const multiline = (count) => [
  "BATCH +b draft/multiline bo",
  ...numbered("@batch=b PRIVMSG bo :line ", count),
  "BATCH -b",
];

for (const [how, joins] of [["one line", (all) => [all]], ["a line each", (all) => all]]) {
  Deno.test(`30 channels, joined in ${how} and asked about, cost no wait`, async () => {
    await using server = await throttledServer();
    const peer = await server.link("one.test");
    await peer.does(...largeBurst(1000, 30));
    const al = await server.user("al", { capabilities: ["multi-prefix"] });
    const channels = numbered("#c", 30);
    const lines = [
      ...joins(channels).map((names) => `JOIN ${names}`),
      ...["MODE %", "WHO %", "MODE % b"].flatMap((it) => channels.map((c) => it.replace("%", c))),
      "PRIVMSG #c0 :hello",
    ];
    assert.equal(await server.secondsOf(al, lines), 0);
    await peer.until("PRIVMSG #c0 :hello");
  });
}

// Each figure is the wait of the released daemon, cf07ba1, for the same lines.
const FLOODS = [
  ["messages", repeated(39, "PRIVMSG #c :flood"), 10],
  ["messages to lists", repeated(8, `NOTICE ${numbered("n", 5)} :flood`), 10.3],
  ["PART and JOIN", repeated(20, "PART #c", "JOIN #c"), 10.3],
  ["new channels", numbered("", 20).flatMap((it) => [`PART #d${it}`, `JOIN #d${+it + 1}`]), 10.3],
  ["JOINs of a channel that one is in", repeated(39, "JOIN #c"), 10],
  ["refused JOINs", repeated(10, "JOIN #shut"), 20],
  ["changes of modes", repeated(5, "MODE #c +m", "MODE #c -m"), 10],
  ["changes of bans", repeated(10, "MODE #c b x"), 10],
  ["WHO of others' channels", repeated(10, "WHO #shut"), 10],
  ["WHO with masks", repeated(3, "WHO *"), 12],
  ["batches that never close", repeated(2, ...multiline(19).slice(0, -1)).concat("BATCH -x"), 10.7],
];

for (const [name, lines, seconds] of FLOODS) {
  Deno.test(`a flood of ${name} is held as in the release`, async () => {
    await using server = await throttledServer("[Channel]\nName = #shut\nModes = +i");
    const al = await server.rested("al", { capabilities: MULTILINE });
    await al.does("JOIN #c,#d0");
    server.clock.advance(60_000);
    assert.equal(await server.secondsOf(al, lines), seconds);
  });
}

Deno.test("the free questions and JOINs of a connection run out", async () => {
  await using server = await throttledServer();
  const al = await server.rested("al");
  assert.equal(await server.secondsOf(al, ["JOIN #c", ...repeated(3 + 10, "WHO #c")]), 10);
  server.clock.advance(60_000);
  assert.equal(await server.secondsOf(al, numbered("JOIN #d", FREE_CHANNELS - 1 + 39)), 10);
});

Deno.test("a multiline message arrives at once, and slows what follows it", async () => {
  await using server = await throttledServer();
  const bo = await server.user("bo");
  const al = await server.rested("al", { capabilities: MULTILINE });
  await al.send(...multiline(32));
  assert.equal(await server.secondsFor(bo.until("PRIVMSG bo :line 31")), 0);
  // As in the release, 69 lines are 59 more than a burst.
  assert.equal(await server.secondsOf(al, multiline(32)), 19.7);
});

const BEFORE_RECONNECTING = [
  ["free JOINs", [`JOIN ${numbered("#c", 30)}`, "PING x"]],
  ["the lines of an open batch", [...multiline(29).slice(0, -1), "PING x"]],
];

for (const [name, lines] of BEFORE_RECONNECTING) {
  Deno.test(`${name} count against whoever reconnects`, async () => {
    await using server = await throttledServer("MaxConnectionsIP = 5");
    const al = await server.rested("al", { capabilities: MULTILINE });
    await al.does(...lines, "QUIT").until("ERROR *");
    // 32 lines, then NICK and USER.
    assert.equal(await server.secondsFor(server.user("again")), 8);
  });
}

Deno.test("a command is charged by the users and channels that it walks", async () => {
  await using server = await throttledServer();
  const al = await server.rested("al");
  const lines = repeated(9, "NOTICE nobody%nowhere :hi");
  assert.equal(await server.secondsOf(al, lines), 0);
  const peer = await server.link("one.test");
  await peer.does(...largeBurst(5000, 1, 1));
  for (const line of [lines[0], "NOTICE @#c0 :hi"]) {
    server.clock.advance(60_000);
    // Each counts as two lines.
    assert.equal(await server.secondsOf(al, repeated(9, line)), 3, line);
  }
});

Deno.test("a remote user who has caused much work is refused for a while", async () => {
  await using server = await throttledServer();
  const peer = await server.link("one.test");
  await peer.does(...largeBurst(2, 1, 1));
  await peer.does(...numbered("CHANINFO #p", 2400).map((line) => `${line} +P`));
  await peer.does(`:u0 LIST ${numbered("#x", 25)} irc.test`).until("323 u0 *");
  await peer.does(":u0 TIME irc.test", ":u1 TIME irc.test").gets("263 u0 TIME *", "391 u1 *");
  server.clock.advance(1000);
  await peer.does(":u0 TIME irc.test").gets("391 u0 *");
});
