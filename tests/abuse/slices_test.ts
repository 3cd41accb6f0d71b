// Long walks give way to others. Nothing here is timed: the tests look at the order of answers.

import assert from "node:assert/strict";
import { ACCOUNTS_PER_READ, recheckLogins } from "../../src/commands/accounts/recheck_logins.ts";
import { MAX_WAITING_QUERIES, RemoteQueries } from "../../src/commands/linking/answer_remote.ts";
import { route } from "../../src/commands/route.ts";
import { findUser } from "../../src/state/network.ts";
import { ownTurn, PROMPT_STEPS, runSliced, SLICE_MS, walkOver } from "../../src/state/slices.ts";
import { loggedIn, startWithAccounts } from "../accounts/support.ts";
import { reader, startWithHistory, texts } from "../history/support.ts";
import { startHub } from "../link/network.ts";
import { fits } from "../support/client.ts";
import { TestClock } from "../support/clock.ts";
import { largeBurst } from "../support/scripted_peer.ts";
import { numbered } from "./support.ts";

const LONG = 2 * PROMPT_STEPS;

/** Takes a whole slice for each of its last steps. */
function* slowWalk(onStep) {
  yield PROMPT_STEPS;
  for (let step = 0; step < 2; step++) {
    for (const end = performance.now() + SLICE_MS; performance.now() < end;);
    onStep();
    yield PROMPT_STEPS;
  }
}

Deno.test("a short walk ends at once, and a long one later", async () => {
  let steps = 0;
  const walk = (length) => runSliced(walkOver(Array(length), () => {}), (it) => steps += it);
  assert.equal(walk(PROMPT_STEPS - 1), undefined);
  const pending = walk(LONG);
  assert.equal(steps, 2 * PROMPT_STEPS - 1);
  await pending;
  assert.equal(steps, PROMPT_STEPS - 1 + LONG);
});

Deno.test("walks take turns, and share one budget for each turn of the event loop", async () => {
  const seen = [];
  const note = (name) => {
    seen.push(name);
    queueMicrotask(() => seen.push("-"));
  };
  await Promise.all([..."abc"].map((name) => runSliced(slowWalk(() => note(name)))));
  assert.equal(seen.join(""), "a-b-c-a-b-c-");
});

Deno.test("those who ask for a turn of their own share none", async () => {
  const seen = [];
  await Promise.all([..."abc"].map(async (name) => {
    await ownTurn();
    seen.push(name);
    for (let count = 0; count < 10; count++) await null;
    seen.push("-");
  }));
  assert.equal(seen.join(""), "a-b-c-");
});

Deno.test("a walk that throws fails alone", async () => {
  const broken = runSliced(slowWalk(() => assert.fail("broken")));
  const sound = runSliced(slowWalk(() => {}));
  await assert.rejects(broken, /broken/);
  await sound;
});

async function largeHub(options) {
  const extra = "[Limits]\nMaxListSize = 0\n[Options]\nAllowRemoteOper = yes\n" +
    "[Operator]\nName = root\nPassword = secret";
  const server = await startHub(extra, options);
  const peer = await server.link("one.test");
  await peer.does(
    ...largeBurst(LONG, LONG, 1),
    ...numbered(":u", LONG).map((source) => `${source} JOIN #big`),
    ...numbered("GLINE *!*@banned", LONG).map((line) => `${line} 60 :No`),
  );
  return Object.assign(server, { peer });
}

Deno.test("no command walks all users, channels or bans in one go", async () => {
  await using server = await largeHub();
  const op = await server.operator("op");
  const [session] = server.daemon.sessions.all;
  const lines = ["NOTICE a%b :x", "SQUERY a@b :x", "NOTICE @#big :x", "WHO x*", "WHO #big o"]
    .concat("WHOIS x*", "LIST #x*", "NAMES", "NAMES #big", "TRACE", "STATS k");
  for (const line of lines) {
    const pending = route(server.daemon, session, line);
    assert(pending, line);
    await pending;
    await op.drain();
  }
});

Deno.test("a long search finds each target, and keeps the sender's lines in order", async () => {
  await using server = await largeHub();
  const [al] = await server.joined("#big", "al");
  await server.peer.drain();
  await al.does(
    "PRIVMSG ~U7%host7.example,nobody@one.test,~u300@one.test,u9 :first",
    "PRIVMSG u7 :second",
  ).gets("401 al nobody@one.test *");
  await server.peer.gets(
    ...["u7", "u300", "u9"].map((nick) => `PRIVMSG ${nick} :first`),
    "PRIVMSG u7 :second",
  );
});

Deno.test("a remote user's long query holds up only their own, and follows their nick", async () => {
  await using server = await largeHub();
  // Not sent over the link, whose reader may pause between lines and let the WHOIS end early.
  const { live } = server.daemon;
  const queries = new RemoteQueries(server.daemon);
  const [u0, u1] = ["u0", "u1"].map((nick) => findUser(live.network(), nick));
  const time = { command: "TIME", params: ["irc.test"] };
  queries.answer(u0, { command: "WHOIS", params: ["irc.test", "x*"] });
  for (let count = 0; count <= MAX_WAITING_QUERIES; count++) queries.answer(u0, time);
  live.commit({ kind: "nick", user: u0.id, nick: "renamed" }, { via: u0.server });
  queries.answer(u1, time);
  const lines = await server.peer.until("391 renamed *");
  const patterns = ["263 u0 TIME *", "391 u1 *", "401 renamed *", "318 renamed *", "391 renamed *"];
  assert.equal(lines.length, patterns.length, lines.join("\n"));
  patterns.forEach((pattern, index) => assert(fits(pattern, lines[index]), lines[index]));
});

Deno.test("among many bans, each keeps its user out, and each expires", async () => {
  const clock = new TestClock();
  await using server = await largeHub({ clock });
  await server.peer.does("GLINE bad!*@* 60 :No");
  await (await server.connect()).does("NICK bad", "USER bad 0 * :Bad").until("ERROR *(G-Line)*");
  await server.user("good");
  clock.advance(61_000);
  while (server.daemon.live.network().bans.size > 0) await server.peer.drain();
  await server.user("bad");
});

Deno.test("a K-line and a reload reach the last of many clients", async () => {
  await using server = await startHub("[Operator]\nName = root\nPassword = secret");
  const op = await server.operator("op");
  const [beforeLast, last] = (await server.users(...numbered("u", PROMPT_STEPS + 10))).slice(-2);
  await op.send(`KLINE ${last.nick}!*@* 60 :No`);
  await last.until("ERROR *K-Line*");
  assert.equal(await server.reload(`[Ban]\nMask = ${beforeLast.nick}!*@*`), undefined);
  await beforeLast.until("ERROR *K-Line*");
});

Deno.test("logins are compared with the store in parts, and the last is reached too", async () => {
  await using server = await startWithAccounts();
  const { accounts } = server.daemon;
  const clients = [];
  for (const name of numbered("a", ACCOUNTS_PER_READ + 1)) {
    await accounts.create(name, name, "sesame");
    clients.push(await loggedIn(server, name));
  }
  const findAll = accounts.findAll.bind(accounts);
  const reads = [];
  // The last account of each part seems to have been deleted.
  accounts.findAll = (ids) => (reads.push(ids.length), findAll(ids.slice(0, -1)));
  await recheckLogins(server.daemon);
  assert.deepEqual(reads, [ACCOUNTS_PER_READ, 1]);
  for (const client of clients.slice(-2)) await client.until("901 *");
  await clients[0].getsNothing();
});

Deno.test("a long page of history is read in parts, and other walks get turns between", async () => {
  await using server = await startWithHistory();
  const al = await reader(server, "al");
  await al.does("JOIN #c", ...numbered("PRIVMSG #c :", 300));
  const { store, live } = server.daemon;
  const rowsInTurn = [0];
  let hasEnded = false;
  function* otherWalk() {
    while (!hasEnded) {
      if (rowsInTurn.at(-1) > 0) rowsInTurn.push(0);
      yield PROMPT_STEPS;
    }
  }
  const other = runSliced(otherWalk());
  await store.history.page({
    conversations: [{ channel: "#c", incarnation: live.network().channels.get("#c").incarnation }],
    view: { rank: 0, events: false },
    range: { kind: "latest" },
    limit: 500,
    accepts: () => ++rowsInTurn[rowsInTurn.length - 1] > 0,
  }).finally(() => hasEnded = true);
  await other;
  assert.deepEqual(rowsInTurn.slice(0, 3), [128, 128, 44]);
  assert.deepEqual(await texts(al, "LATEST #c * 299"), numbered("", 300).slice(1));
});
