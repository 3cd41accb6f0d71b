// Times are only ever checked from below: a loaded machine makes nothing sooner.

import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";

const THROTTLED = "[Limits]\nMaxPenaltyTime = -1";
const pings = (count) => Array.from({ length: count }, (_, index) => `PING ${index}`);

async function millisecondsFor(work) {
  const start = Date.now();
  await work();
  return Date.now() - start;
}

Deno.test("a flood is slowed to three commands a second, and loses nothing", async () => {
  await using server = await startServer(THROTTLED);
  const al = await server.user("al");
  const pongs = pings(16).map((line) => line.replace("PING ", "PONG irc.test :"));
  assert(await millisecondsFor(() => al.does(...pings(16)).gets(...pongs)) >= 1900);
});

Deno.test("a refusal delays the next command by two seconds", async () => {
  await using server = await startServer(THROTTLED);
  const al = await server.user("al");
  assert(await millisecondsFor(() => al.does("BOGUS", "PING x").gets("421 *", "PONG *")) >= 1900);
});

Deno.test("mode F lifts the pace, and MaxPenaltyTime = 0 the penalties too", async () => {
  // Throttled, the first answer to either batch would outlast the client's patience.
  await using server = await startServer(THROTTLED);
  const op = await server.operator("op");
  await op.does("MODE op +F");
  await op.does(...Array(3000).fill("PONG x")).getsNothing();
  await server.reload();
  await op.does(...Array(500).fill("MODE op +F")).getsNothing();
});

Deno.test("the silent are timed out, registered or not, and those who answer stay", async () => {
  await using server = await startServer("[Limits]\nPingTimeout = 5\nPongTimeout = 5");
  const [awake, asleep] = await server.joined("#c", "awake", "asleep");
  const stranger = await server.connect();
  await asleep.gets("PING :irc.test");
  await awake.gets("PING :irc.test");
  await awake.send("PONG :irc.test");
  await stranger.gets("ERROR :*(Timeout)");
  await asleep.until("ERROR :*(Ping timeout: 5 seconds)");
  await awake.until(":asleep!* QUIT :Ping timeout: 5 seconds");
  await awake.does("ISON awake asleep").until("303 awake :awake");
});

for (const option of ["MaxConnections", "MaxConnectionsIP"]) {
  Deno.test(`${option} turns a client away until another leaves`, async () => {
    await using server = await startServer(`[Limits]\n${option} = 2`);
    const [al] = await server.users("al", "bo");
    await (await server.connect()).gets("ERROR :*Connection *");
    await al.does("QUIT").until("ERROR *");
    await (await server.user("cy")).getsNothing();
  });
}

/** A connection that sends some lines, and reads nothing until it is adopted. */
async function stalledReader(server, ...lines) {
  const conn = await Deno.connect({ hostname: "127.0.0.1", port: server.port });
  const text = ["NICK slow", "USER slow 0 * :S", ...lines, ""].join("\r\n");
  await conn.write(new TextEncoder().encode(text));
  return conn;
}

Deno.test("a member who never reads is dropped, and the others miss nothing", async () => {
  await using server = await startServer();
  const [talker, listener] = await server.joined("#c", "talker", "listener");
  using _slow = await stalledReader(server, "JOIN #c");
  await listener.gets(":slow!* JOIN :#c");
  const burst = Array(500).fill(`PRIVMSG #c :${"x".repeat(450)}`);
  let quits = [];
  for (let round = 0; round < 400 && quits.length === 0; round++) {
    quits = (await talker.does(...burst)).filter((line) => line.includes(" QUIT "));
    const heard = (await listener.drain()).filter((line) => line.includes(" PRIVMSG "));
    assert.equal(heard.length, burst.length);
  }
  assert.match(quits.join(), /^:slow!\S+ QUIT :Write buffer space exhausted$/);
});

Deno.test("a MOTD and a LIST longer than the send queue wait for their reader", async () => {
  const [motdLines, channels] = [40_000, 4000];
  await using server = await startServer(async (folder) => {
    await Deno.writeTextFile(`${folder}/motd`, `${"m".repeat(120)}\n`.repeat(motdLines));
    const predefined = Array.from(
      { length: channels },
      (_, index) => `[Channel]\nName = #${index}\nTopic = ${"t".repeat(380)}`,
    );
    return `[Global]\nMotdPhrase =\nMotdFile = ${folder}/motd\n` +
      `[Limits]\nMaxListSize = 0\n${predefined.join("\n")}`;
  });
  const conn = await stalledReader(server, "MOTD", "LIST #*");
  // Others are served meanwhile, and this gives the stalled reply time to fill the socket.
  await (await server.user("al")).does("ISON slow").gets("303 al :slow");
  const lines = await server.adopt(conn).until("323 *");
  const count = (numeric) => lines.filter((line) => line.includes(` ${numeric} `)).length;
  assert.deepEqual([count(372), count(322)], [2 * motdLines, channels]);
});
