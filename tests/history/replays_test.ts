import assert from "node:assert/strict";
import { TestClock } from "../support/clock.ts";
import { accountHolder, reader, say, startWithHistory } from "./support.ts";

Deno.test("HISTORY shows a count or a duration, with the time in the tag or else in the text", async () => {
  const clock = new TestClock();
  await using server = await startWithHistory("[Limits]\nPingTimeout = 999999", { clock });
  const timed = await server.user("cy", { capabilities: ["server-time"] });
  const [ann, bob, cy] = await server.joined("#c", "ann", "bob", timed);
  await ann.does("PRIVMSG #c :long ago");
  clock.advance(2 * 86_400_000);
  await ann.does("PRIVMSG #c :one", "PRIVMSG #c :\x01ACTION waves\x01");
  await Promise.all([bob.drain(), cy.drain()]);
  await bob.does("HISTORY #c").gets(
    ":ann!* PRIVMSG #c :[*-*-* *:*:*] long ago",
    "PRIVMSG #c :[*:*:*] one",
    "PRIVMSG #c :\x01ACTION [*:*:*] waves\x01",
  );
  await cy.does("HISTORY #c 1h").gets(
    "@time=* PRIVMSG #c :one",
    "@time=* PRIVMSG #c :\x01ACTION w*",
  );
  await cy.does("HISTORY #c 1").gets("PRIVMSG #c :\x01ACTION waves\x01");
  await cy.does("HISTORY #c soon").gets("NOTICE cy :Give a number *");
  await cy.does("HISTORY ann").gets("NOTICE cy :History is for *");
  await cy.does("PART #c", "HISTORY #c").gets("PART *", "NOTICE cy :History is for *");
});

Deno.test("a full line that gets the time in its text is split, and not cut", async () => {
  await using server = await startWithHistory();
  const [ann, bob] = await server.joined("#c", "ann", "bob");
  await ann.does(`PRIVMSG #c :${"x".repeat(495)}`);
  await bob.drain();
  const lines = await bob.does("HISTORY #c");
  assert.equal(lines.map((line) => line.split("] ")[1]).join(""), "x".repeat(495));
});

Deno.test("*playback plays channels and private conversations between two times", async () => {
  const clock = new TestClock();
  await using server = await startWithHistory("", { clock });
  const [ann, bob] = await server.joined(
    "#c",
    await accountHolder(server, "ann"),
    await reader(server, "bob"),
  );
  await say(bob, "#c", "one");
  clock.advance(1000);
  const from = Date.parse((await say(bob, "#c", "two")).time) / 1000;
  await say(bob, "ann", "private");
  await ann.drain();
  await ann.does(`PRIVMSG *playback :play * ${from}`).gets(
    ...["BATCH +* chathistory #c", "PRIVMSG #c :two", "BATCH -*"],
    ...["BATCH +* chathistory bob", "PRIVMSG ann :private", "BATCH -*"],
  );
  await ann.does(`PRIVMSG *playback :play #c 0 ${from}`).gets(
    "BATCH +*",
    "PRIVMSG #c :one",
    "BATCH -*",
  );
  await ann.does("PRIVMSG *playback :play #c yesterday").gets("NOTICE ann :Syntax: *");
  await bob.does("PART #c");
  await bob.does("PRIVMSG *playback :play #c,ann", "PRIVMSG *playback :play *").getsNothing();
});

Deno.test("ReplayOnJoin follows the names, for clients that fetch no history", async () => {
  await using server = await startWithHistory("ReplayOnJoin = 2");
  const [ann, bob] = await server.users("ann", "bob");
  await ann.does("JOIN #c,#d", "PRIVMSG #c :one", "PRIVMSG #c :two", "PRIVMSG #c,#d :three");
  await ann.does("PRIVMSG @#c :for operators");
  await bob.does("JOIN #c,#d").gets(
    ...["JOIN :#c", "353 *", "366 *", "PRIVMSG #c :[*] two", "PRIVMSG #c :[*] three"],
    ...["JOIN :#d", "353 *", "366 *", "PRIVMSG #d :[*] three"],
  );
  const cy = await reader(server, "cy");
  await cy.does("JOIN #c").gets("JOIN :#c", "353 *", "366 *");
  await cy.getsNothing();
});
