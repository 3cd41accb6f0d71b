import assert from "node:assert/strict";
import { loggedIn } from "../accounts/support.ts";
import { texts } from "../history/support.ts";
import { startHub } from "../link/network.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { eventually } from "../support/waiting.ts";
import { startApart } from "./network.ts";
import { addAccounts, ask, member, ranksIn, startRegistered } from "./support.ts";

Deno.test("a server with another database keeps the channel, and its accounts get nothing", async () => {
  await using network = await startApart();
  const { hub, leaf } = network;
  for (const server of [hub, leaf]) await addAccounts(server, "ann");
  await network.link();
  const ann = await loggedIn(hub, "ann");
  await ann.does("JOIN #c", "CS REGISTER #c", "TOPIC #c :ours", "PART #c");
  await network.agree();
  await network.split();
  await network.restartLeaf();

  const other = await loggedIn(leaf, "other", "ann");
  await other.does("JOIN #c").until("332 * :ours");
  await network.link();
  assert.equal(ranksIn(hub), "other:");
  await ann.does("JOIN #c", "CS OP #c other");
  await other.until("MODE #c +o other");
  assert.match(await ask(other, "REGISTER #c"), /on a server that has other accounts/);

  await other.does("PART #c");
  await network.split();
  await ann.does("CS UNREGISTER #c", "PART #c");
  await network.link();
  assert.deepEqual([ranksIn(hub), ranksIn(leaf)], [undefined, undefined]);
});

Deno.test("an older channel of the name doesn't take a registered one over", async () => {
  await using network = await startApart();
  const { hub, leaf } = network;
  await addAccounts(hub, "ann");
  const [squatter] = await leaf.joined("#c", "squatter", "eve");
  await squatter.does("MODE #c +m", "TOPIC #c :mine");
  const ann = await member(hub, "ann");
  await ann.does("JOIN #c", "CS REGISTER #c", "MODE #c +b eve", "TOPIC #c :ours", "PRIVMSG #c :hi");
  await network.link();
  await eventually(() => assert.equal(ranksIn(leaf), "ann:q squatter:"));
  await network.agree();
  const { modes, topic } = leaf.daemon.live.network().channels.get("#c");
  assert.deepEqual([modes, topic.text], ["r", "ours"]);
  await ann.does("PART #c", "JOIN #c");
  assert.deepEqual(await texts(ann, "LATEST #c * 9"), ["hi"]);
});

Deno.test("of two registered channels the older holds, and each server keeps its founder", async () => {
  await using network = await startApart();
  for (const [server, name] of [[network.hub, "ann"], [network.leaf, "bob"]]) {
    await addAccounts(server, name);
    await (await loggedIn(server, name)).does("JOIN #c", "CS REGISTER #c", `TOPIC #c :${name}`);
  }
  await network.link();
  await eventually(() => assert.equal(ranksIn(network.hub), "ann:qo bob:q"));
  assert.equal(network.leaf.daemon.live.network().channels.get("#c").topic.text, "ann");
});

Deno.test("whoever creates a registered channel on an ngIRCd gains nothing", async () => {
  const [started, ann] = await startRegistered(serverBlock("old.test"));
  await using server = started;
  await using peer = await linkPeer(server.port, "old.test");
  await ann.does("MODE #c +b eve", "TOPIC #c :ours", "PART #c");
  for (const nick of ["eve", "dan", "fay"]) await peer.introduce(nick);

  await peer.does(":eve JOIN #c\x07o").gets(":irc.test KICK #c eve :*");
  await peer.does(":dan JOIN #c\x07o").gets(
    "MODE #c -o dan",
    "MODE #c +rb eve!*@*",
    "TOPIC #c :ours",
  );
  await peer.does(":fay JOIN #c", ":dan MODE #c +ok fay key").gets("MODE #c -ko * fay");
  await peer.send(":old.test MODE #c -r");
  await peer.until("MODE #c +r");
  assert.equal(ranksIn(server), "dan: fay:");
});

Deno.test("an ngIRCd's burst is checked if its channel was made during the split", async () => {
  const [started, ann] = await startRegistered(serverBlock("old.test"));
  await using server = started;
  await ann.does("MODE #c +b eve", "MODE #c +iI dan");
  for (const [modes, members] of [["+ir", "ann:qo dan: eve: fay:"], ["+i", "ann:qo dan:"]]) {
    await using peer = await linkPeer(server.port, "old.test");
    for (const nick of ["eve", "dan", "fay"]) await peer.introduce(nick);
    await peer.does(`CHANINFO #c ${modes}`, "NJOIN #c :@eve,@dan", "NJOIN #c :fay");
    assert.equal(ranksIn(server), members);
    await peer.send("SQUIT old.test :Split");
    await eventually(() => assert.equal(ranksIn(server), "ann:qo"));
  }
});

Deno.test("an ngIRCd is left the key of an empty channel, and trusted to check it", async () => {
  const [started, ann] = await startRegistered(serverBlock("old.test"));
  await using server = started;
  await using peer = await linkPeer(server.port, "old.test");
  for (const nick of ["eve", "dan"]) await peer.introduce(nick);
  await ann.does("MODE #c +k key", "PART #c");
  await peer.until("CHANINFO #c * key *");
  await peer.does(":dan JOIN #c");
  assert.equal(ranksIn(server), "dan:");
  // These JOINs cross the CHANINFO: eve creates the channel, and dan follows her in.
  await peer.does(":dan PART #c", ":eve JOIN #c\x07o", ":dan JOIN #c");
  assert.equal(ranksIn(server), "");
});

Deno.test("mode r from a services package keeps no channel", async () => {
  await using server = await startHub();
  const peer = await server.link("one.test");
  const [ann] = await server.joined("#c", "ann");
  await peer.does(":one.test MODE #c +r");
  await ann.does("PART #c", "JOIN #c");
  assert.equal(ranksIn(server), "ann:o");
});
