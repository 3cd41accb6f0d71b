import assert from "node:assert/strict";
import { addAccount, loggedIn, QUICK_HASH, withAccounts } from "../accounts/support.ts";
import { named, reach, serverCount } from "../link/network.ts";
import { TestClock } from "../support/clock.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";

const PATIENT = "[Limits]\nPingTimeout = 100000\n";
const MINUTE = 60_000;
const bansOf = (server) =>
  server.daemon.live.network().channels.get("#c").lists.b.map(({ text }) => text);

Deno.test("a timed ban, mute or exception holds until the server lifts it", async () => {
  const clock = new TestClock();
  await using server = await startServer(PATIENT, { clock });
  const [op, loud] = await server.joined("#c", "op", "loud");
  const troll = await server.user("troll");
  await op.does("MODE #c +bb t:30m:troll T:1h:m:loud")
    .gets("MODE #c +b t:30m:troll!*@*", "MODE #c +b t:1h:m:loud!*@*");
  await troll.does("JOIN #c").gets("474 *");
  await loud.does("PRIVMSG #c :hi").until("404 *");
  await op.does("MODE #c +e t:5m:loud").gets("MODE *");
  await loud.does("PRIVMSG #c :hi");
  await op.gets("PRIVMSG #c :hi");
  clock.advance(29 * MINUTE);
  await op.gets(":irc.test MODE #c -e t:5m:loud!*@*");
  await op.getsNothing();
  clock.advance(MINUTE);
  await op.gets(":irc.test MODE #c -b t:30m:troll!*@*");
  await troll.does("JOIN #c").gets("JOIN *");
});

Deno.test("a timed entry is renewed by setting it again, and removed by its mask", async () => {
  const clock = new TestClock();
  await using server = await startServer(PATIENT, { clock });
  const [op] = await server.joined("#c", "op");
  for (const bad of ["t:x", "t:0:x", "t:1M:x", "t:5m:", "t:5m:t:5m:x", "m:t:5m:x", "t:5m:a:"]) {
    await op.does(`MODE #c +b ${bad}`).gets("696 *");
  }
  await op.does("MODE #c +b t:1h:x", "MODE #c +b t:30m:x");
  clock.advance(20 * MINUTE);
  await op.does("MODE #c +b t:30m:x");
  clock.advance(20 * MINUTE);
  assert.deepEqual(bansOf(server), ["t:30m:x!*@*"]);
  await op.does("MODE #c +b x", "MODE #c +b t:1m:x");
  assert.deepEqual(bansOf(server), ["t:1m:x!*@*", "x!*@*"]);
  await op.does("MODE #c -b x");
  assert.deepEqual(bansOf(server), []);
});

Deno.test("timed entries, j and W outlast a restart, and the entries keep their ends", async () => {
  const clock = new TestClock();
  const config = withAccounts(`${PATIENT}[Channel]\nName = #c\nModes = +n`);
  const options = { ...QUICK_HASH, clock };
  const overriding = (folder) => `${config(folder)}\n[Options]\nOperCanUseMode = yes`;
  await using server = await startServer(overriding, options);
  await addAccount(server, "alice");
  const op = await server.operator("op");
  await op.does("MODE #c +bbjW t:10m:x t:1h:a:alice 5:10 3");
  await server.stop();
  clock.advance(30 * MINUTE);
  await server.start(overriding, options);
  const [member] = await server.joined("#c", "member");
  await member.does("MODE #c").gets("324 member #c +*jW 5:10 3", "329 *");
  await member.does("MODE #c b").gets("367 member #c t:1h:a:alice op *", "368 *");
  await (await loggedIn(server, "alice")).does("JOIN #c").until("474 *");
  clock.advance(30 * MINUTE);
  await member.gets("MODE #c -b t:1h:a:alice");
});

Deno.test("linked servers lift an entry once, and a renewal in a split wins", async () => {
  const clock = new TestClock();
  await using a = await startServer(named("a.test", PATIENT + serverBlock("b.test")), { clock });
  const dialsA = named("b.test", PATIENT + serverBlock("a.test", dialling(a.port)));
  await using b = await startServer(dialsA, { clock });
  const [op] = await a.joined("#c", await a.operator("op"));
  await reach(op, "b.test");
  const [far] = await b.joined("#c", "far");
  await op.does("MODE #c +bbW t:5s:x t:20s:y 600");
  await far.until("MODE #c +W 600");
  await far.does("PRIVMSG #c :one", "PRIVMSG #c :two").gets("404 *");
  clock.advance(5000);
  for (const [client, other] of [[op, "b.test"], [far, "a.test"]]) {
    const lines = await reach(client, other);
    assert.equal(lines.filter((line) => line.includes("-b t:5s:x")).length, 1);
  }

  await a.reload(named("a.test", PATIENT));
  await op.does("SQUIT b.test :split");
  await eventually(() => assert.equal(serverCount(b), 1));
  clock.advance(10_000);
  await op.does("MODE #c +b t:20s:y");
  clock.advance(6000);
  assert.deepEqual(bansOf(b), []);
  await a.reload(named("a.test", PATIENT + serverBlock("b.test")));
  await (await b.operator("op2")).does("CONNECT a.test");
  await eventually(() => assert.deepEqual(bansOf(b), ["t:20s:y!*@*"]));
  assert.deepEqual(bansOf(a), ["t:20s:y!*@*"]);
});
