import assert from "node:assert/strict";
import * as channels from "../../src/client/chat/channels.ts";
import { groupReactions, personOf, ranksOf } from "../../src/client/state/queries.ts";
import { until } from "../support/waiting.ts";
import { community, startChatServer } from "./support.ts";

/** Ann, who made #c, and Bob there. Both have accounts. */
async function annAndBob(server) {
  const both = [await server.registered("ann"), await server.registered("bob")];
  for (const chat of both) await chat.open("#c");
  for (const chat of both) await chat.settle();
  return both;
}

Deno.test("long lines, several lines, replies and reactions come back whole from history", async () => {
  await using server = await startChatServer();
  const [ann, bob] = await annAndBob(server);
  const long = `${"é".repeat(700)} end\n\n  indented`;
  await ann.type("#c", long);
  await ann.type("#c", "/me **waves**");
  await until(() => bob.said("#c").length === 2);
  const first = bob.at("#c").entries.at(-2);
  await bob.type("#c", "**yes**", first.id);
  for (const emoji of ["👍", "🎉", "👍"]) await channels.toggleReaction(bob, "#c", first, emoji);

  const cat = await server.guest("cat");
  await cat.open("#c");
  for (const chat of [ann, bob, cat]) {
    await chat.settle();
    const { entries, reactions } = chat.at("#c");
    assert.deepEqual(chat.said("#c"), [`ann: ${long}`, "ann: **waves**", "bob: \x02yes\x02"]);
    assert.equal(entries.find((it) => it.replyTo).replyTo, first.id);
    assert.deepEqual(groupReactions(reactions.get(first.id)).map(([emoji]) => emoji), ["🎉"]);
  }
});

Deno.test("what can't be sent is refused whole, or stays in view with the reason", async () => {
  await using server = await startChatServer(() => "");
  const ann = await server.guest("ann");
  await ann.open("#c");
  await assert.rejects(ann.type("#c", "x\n".repeat(40)), /at most 32 lines/);
  await assert.rejects(ann.type("#c", `/topic ${"x".repeat(600)}`), /too long/);
  await assert.rejects(ann.type("#c", "/kick"), /Use it so: \/kick nick/);
  await ann.type("#c", "/topic one\nQUIT");
  assert.equal(ann.at("#c").topic, "one QUIT");
  await ann.type("#c", "/msg nobody hello");
  await ann.type("#c", "/etc/hosts is a file");
  await ann.settle();
  assert.deepEqual(ann.state.outbox.map((it) => it.reason), ["nobody is offline"]);
  assert.deepEqual(ann.said("#c"), ["ann: /etc/hosts is a file"]);
  await ann.type("#c", "/time");
  assert.equal(ann.at("#c").entries.at(-1).kind, "info");
});

Deno.test("a message to an account that is offline is kept, and says so", async () => {
  await using server = await startChatServer(community("OfflineMessages = yes"));
  const [ann, bob] = await annAndBob(server);
  bob.leave();
  await until(() => ann.at("#c").members.size === 1);
  await ann.type("#c", "/msg bob later");
  await until(() => /is offline/.test(ann.at("bob")?.entries.at(-1)?.text));
  const back = await server.loggedIn("bob");
  await until(() => back.said("ann").length);
  assert.deepEqual(back.said("ann"), ["ann: later"]);
});

Deno.test("a rank, a kick and a ban, which holds for the account and can be lifted", async () => {
  await using server = await startChatServer();
  const [ann, bob] = await annAndBob(server);
  await channels.setRank(ann, ann.at("#c"), "bob", "h", true);
  await until(() => ranksOf(bob.at("#c"), "bob") === "h");
  await assert.rejects(channels.kick(bob, "#c", "ann"));
  assert.equal(personOf(ann.state, "bob").account, "bob");
  await channels.ban(ann, "#c", "bob", "enough");
  await until(() => bob.at("#c").membership === "outside");
  await assert.rejects(bob.synchronizer.join("#c"), /You are banned/);
  await (await server.guest("cat")).open("#c");

  const [mask] = await channels.listBans(ann, "#c");
  await ann.request("MODE", "#c", "-b", mask);
  await ann.type("#c", "while bob was out");
  await bob.synchronizer.join("#c");
  await until(() => bob.said("#c").includes("ann: while bob was out"));
  assert.deepEqual(await channels.listChannels(bob), [{ name: "#c", members: 3, topic: "" }]);
});

Deno.test("a channel is registered from the menu, and keeps the highest rank given there", async () => {
  await using server = await startChatServer();
  const [ann, bob] = await annAndBob(server);
  assert(await channels.hasChanServ(ann));
  assert.match(await channels.registerChannel(ann, "#c"), /#c/);
  await until(() => "r" in ann.at("#c").modes && ranksOf(ann.at("#c"), "ann")[0] === "q");
  async function keptAfter(...changes) {
    for (const [sign, rank] of changes) {
      await channels.setRank(ann, ann.at("#c"), "bob", rank, sign === "+");
    }
    await bob.close(bob.at("#c"));
    await bob.open("#c");
    await ann.settle();
    return ranksOf(ann.at("#c"), "bob");
  }
  assert.equal(await keptAfter("+o", "+v"), "o");
  assert.equal(await keptAfter("+v", "-o"), "v");
  assert.equal(await keptAfter("-v"), "");
  assert.equal(ann.at("ChanServ"), undefined);
  await ann.type("#c", "/msg ChanServ INFO #c");
  await until(() => ann.said("ChanServ").some((it) => it.startsWith("ChanServ:")));
});

Deno.test("a relayed message has its speaker and its bridge, live and from history", async () => {
  await using server = await startChatServer();
  const [ann, bob] = await annAndBob(server);
  await ann.request("RELAYMSG", "#c", "cat/discord", "hello, ann and bob");
  const dan = await server.guest("dan");
  await dan.open("#c");
  for (const chat of [ann, bob, dan]) {
    await chat.settle();
    const { nick, relayedBy, isMine } = chat.at("#c").entries.find((it) => it.kind === "message");
    assert.deepEqual([nick, relayedBy, isMine], ["cat/discord", "ann", false]);
  }
});
