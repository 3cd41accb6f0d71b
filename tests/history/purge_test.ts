import assert from "node:assert/strict";
import { named, reach } from "../link/network.ts";
import { TestClock } from "../support/clock.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { eventually } from "../support/waiting.ts";
import { accountHolder, reader, say, startWithHistory, texts } from "./support.ts";

Deno.test("PURGE erases a user's recent messages under any nick, and no others", async () => {
  const clock = new TestClock();
  await using server = await startWithHistory("[Limits]\nPingTimeout = 100000", { clock });
  const [op, troll] = await server.joined(
    "#c",
    await reader(server, "op"),
    await reader(server, "troll"),
  );
  await say(troll, "#c", "old");
  clock.advance(2 * 3_600_000);
  const first = await say(troll, "#c", "spam");
  await troll.does("NICK angel");
  await say(op, "#c", "stop");
  const second = await say(troll, "#c", "more spam");
  await troll.does("PURGE #c op").gets("482 *");
  await (await server.user("out")).does("PURGE #c op").gets("442 *");
  await op.does("PURGE #c angel soon").until("FAIL PURGE INVALID_PARAMS *");
  await op.does("PURGE #c angel 1h :Spam").gets(
    `REDACT #c ${second.msgid} *Spam`,
    `REDACT #c ${first.msgid} *Spam`,
    "NOTICE op :Erased 2 messages of angel in #c",
  );
  assert.deepEqual(await texts(op, "LATEST #c * 9"), ["old", "stop"]);
});

Deno.test("PURGE finds those who have left by nick, mask or account", async () => {
  await using server = await startWithHistory();
  const [op] = await server.joined("#c", await reader(server, "op"));
  for (const [nick, who] of [["one", "one"], ["two", "*!~two@*"], ["three", "a:third"]]) {
    const troll = await accountHolder(server, nick, nick === "three" ? "third" : nick);
    await troll.does("JOIN #c", "PRIVMSG #c :spam", "QUIT").until("ERROR *");
    await op.does(`PURGE #c ${who}`).until("NOTICE op :Erased 1 message of *");
  }
  assert.deepEqual(await texts(op, "LATEST #c * 9"), []);
});

Deno.test("PURGE reaches the clients and the store of a linked server", async () => {
  await using a = await startWithHistory(named("a.test", serverBlock("b.test")));
  await using b = await startWithHistory(named("b.test", serverBlock("a.test", dialling(a.port))));
  const [op] = await a.joined("#c", await reader(a, "op"));
  await reach(op, "b.test");
  const [far] = await b.joined("#c", await reader(b, "far"));
  const { msgid } = await say(far, "#c", "spam");
  await op.until("PRIVMSG #c :spam");
  await op.does("PURGE #c far");
  await far.until(`REDACT #c ${msgid}`);
  await eventually(async () => assert.deepEqual(await texts(far, "LATEST #c * 9"), []));
});
