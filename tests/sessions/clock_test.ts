import assert from "node:assert/strict";
import { reader, say, startWithHistory, texts } from "../history/support.ts";
import { TestClock } from "../support/clock.ts";
import { startServer } from "../support/server.ts";

const HOUR_MS = 3_600_000;

Deno.test("a silent client is pinged and dropped as the clock moves on", async () => {
  const clock = new TestClock();
  await using server = await startServer("", { clock });
  const ann = await server.user("ann");
  clock.advance(HOUR_MS);
  await ann.gets("PING :irc.test");
  clock.advance(HOUR_MS);
  assert.match((await ann.isClosed()).at(-1), /Ping timeout/);
});

Deno.test("a K-line ends when the clock passes its time", async () => {
  const clock = new TestClock();
  await using server = await startServer("", { clock });
  await (await server.operator("op")).does("KLINE ann!*@* 2h :Cool off");
  clock.advance(HOUR_MS);
  await (await server.connect()).does("NICK ann", "USER a 0 * :A").until("ERROR *Cool off*");
  clock.advance(HOUR_MS);
  await server.user("ann");
  assert.equal(server.daemon.live.network().bans.size, 0);
});

Deno.test("history ages by the clock", async () => {
  const clock = new TestClock();
  await using server = await startWithHistory("RetentionDays = 1", { clock });
  const [ann] = await server.joined("#c", await reader(server, "ann"));
  await say(ann, "#c", "old");
  clock.advance(25 * HOUR_MS);
  await say(ann, "#c", "new");
  assert.deepEqual(await texts(ann, "LATEST #c * 10"), ["new"]);
});
