import assert from "node:assert/strict";
import { loggedIn } from "../accounts/support.ts";
import { startApart } from "../chanserv/network.ts";
import { addAccounts, ask, member, ranksIn, startRegistered } from "../chanserv/support.ts";
import { reader, say, texts } from "../history/support.ts";
import { named } from "../link/network.ts";
import { TestClient } from "../support/client.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { eventually } from "../support/waiting.ts";
import { startCluster } from "./postgres_cluster.ts";
import { startNgircd } from "./support/daemons.ts";
import { startLimnoria } from "./support/limnoria.ts";
import { tempFolder } from "./support/peer.ts";

Deno.test("Limnoria gets op, an unban and an invitation", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  await using folder = await tempFolder();
  await addAccounts(server, "bot");
  await ann.does("CS AMODE #c +a bot", "MODE #c +ib a:bot");
  const settings = [
    "supybot.networks.test.channels: #c",
    "supybot.plugins.Services.noJoinsUntilIdentified: True",
    "supybot.plugins.Services.ChanServ.op: True",
  ].join("\n");
  await using bot = await startLimnoria(folder.path, server.port, "bot", "sesame", settings);
  await bot.logged(/attempting ChanServ unban/);
  await ann.until("MODE #c -b a:bot");
  await ann.until("MODE #c +o bot*");

  // A kept rank passes +i by itself, so the bot asks only if it is refused before it has one.
  await ann.does("JOIN #d", "CS REGISTER #d", "CS AMODE #d +o bot");
  const session = [...server.daemon.sessions.all].find((it) => it.login?.name === "bot");
  session.send({ source: "irc.test", command: "473", params: ["bot", "#d", "Invite only"] });
  await bot.logged(/Joining #d, invited by ChanServ/);
  await eventually(() => assert.equal(ranksIn(server, "#d"), "ann:qo bot:o"));
});

Deno.test("a rank from creating a registered channel on ngIRCd is taken back", async () => {
  const [started, ann] = await startRegistered(serverBlock("old.test"));
  await using server = started;
  await ann.does("MODE #c +tb eve", "TOPIC #c :ours");
  await using ngircd = await startNgircd(
    named("old.test", serverBlock("irc.test", dialling(server.port))),
  );
  await using dan = new TestClient(
    await Deno.connect({ hostname: "127.0.0.1", port: ngircd.port }),
  );
  await dan.register("dan");
  await eventually(async () => assert.match(`${await dan.does("NAMES #c")}`, /ann/));
  await ann.does("PART #c");
  await eventually(async () => assert.match(`${await dan.does("MODE #c")}`, / 40[13] /));
  await dan.does("JOIN #c").until("TOPIC #c :ours");
  await dan.drain();
  const seen = `${await dan.does("NAMES #c", "MODE #c", "MODE #c b")}`;
  assert.match(seen, / 353 dan = #c :dan,.* 324 dan #c \+(rt|tr),.* 367 dan #c eve!/);
  assert.equal(ranksIn(server), "dan:");
});

Deno.test("on ngIRCd an empty registered channel takes its key, and only that", async () => {
  const [started, ann] = await startRegistered(serverBlock("old.test"));
  await using server = started;
  await ann.does("MODE #c +k key");
  await using ngircd = await startNgircd(
    named("old.test", serverBlock("irc.test", dialling(server.port))) +
      "[Limits]\nMaxPenaltyTime = 0\n",
  );
  await using dan = new TestClient(
    await Deno.connect({ hostname: "127.0.0.1", port: ngircd.port }),
  );
  await dan.register("dan");
  await eventually(async () => assert.match(`${await dan.does("NAMES #c")}`, /ann/));
  const awaitHub = async () => {
    await ann.does("PRIVMSG dan :now");
    await dan.until("PRIVMSG dan :now");
  };
  await ann.does("PART #c");
  for (let round = 0; round < 2; round++) {
    await awaitHub();
    await dan.does("JOIN #c wrong").until("475 dan #c *");
    await dan.does("JOIN #c key");
    await eventually(() => assert.equal(ranksIn(server), "dan:"));
    await dan.does("PART #c");
    await eventually(() => assert.equal(ranksIn(server), ""));
  }
  await ann.does("CS UNREGISTER #c");
  await awaitHub();
  await dan.does("JOIN #c").until("366 dan #c *");
});

Deno.test("servers on one PostgreSQL share their registrations", async (t) => {
  await using cluster = await startCluster();
  await using network = await startApart(await cluster.createDatabase());
  const { hub, leaf } = network;
  await addAccounts(hub, "ann", "bob", "cat");
  const ann = await member(hub, "ann");

  await t.step("a leaf that is split off learns the owner and the modes", async () => {
    await ann.does("JOIN #c", "MODE #c +b eve", "TOPIC #c :ours");
    await leaf.joined("#c", "eve", "dan");
    await ann.does("CS REGISTER #c", "CS AMODE #c +v bob", "CS AMODE #c +o bob");
    await leaf.joined("#c", await loggedIn(leaf, "ann2", "ann"), await loggedIn(leaf, "bob"));
    await eventually(() => assert.equal(ranksIn(leaf), "ann2:q bob:o dan:"));
    assert.equal(leaf.daemon.live.network().channels.get("#c").topic.text, "ours");
    await network.link();
    assert.equal(ranksIn(hub), "ann2:q ann:qo bob:o dan:");
  });

  await t.step("a change on one server holds at once on the other", async () => {
    await ann.does("CS AMODE #c -o bob", "CS AMODE #c +h bob", "CS SET HISTORY #c since-join");
    await eventually(() => assert.equal(ranksIn(hub), "ann2:q ann:qo bob:h dan:"));
    const cat = await member(leaf, "cat");
    await ann.does("JOIN #gift", "CS REGISTER #gift", "CS TRANSFER #gift cat");
    await eventually(async () => assert.match(await ask(cat, "TRANSFER ACCEPT #gift"), /founder/));
    await eventually(() => assert.equal(ranksIn(hub, "#gift"), "ann:o"));
    await cat.does("CS UNREGISTER #gift", "QUIT").until("ERROR *");
    await ann.until("MODE #gift -r");
  });

  await t.step("stays count on both, and end with a kick in a split", async () => {
    const [cat] = await leaf.joined("#p", await member(leaf, "cat"));
    await network.agree();
    const [guest] = await hub.joined("#p", await reader(hub, "guest"));
    await network.agree();
    await network.split();
    const { msgid } = await say(cat, "#p", "first");
    await say(cat, "#p", "second");
    await cat.does("KICK #p cat", "QUIT").until("ERROR *");
    await guest.does("PRIVMSG #p :later", "PART #p");
    await leaf.daemon.store.flush();
    const [back] = await hub.joined("#p", await member(hub, "cat"));
    assert.deepEqual(await texts(back, "LATEST #p * 9"), ["first", "second"]);
    assert.deepEqual(await texts(back, `AFTER #p msgid=${msgid} 9`), ["second"]);
    await back.does("JOIN #c", "QUIT").until("ERROR *");
    await say(ann, "#c", "meanwhile");
    const [again] = await hub.joined("#c", await member(hub, "cat"));
    assert.deepEqual(await texts(again, "LATEST #c * 9"), ["meanwhile"]);
  });

  await t.step("the heir inherits on both, also after a restart", async () => {
    await ann.does("NS DROP sesame");
    await eventually(() => assert.equal(ranksIn(leaf), "ann2: bob:q dan:"));
    await network.restartLeaf();
    await leaf.joined("#c", await loggedIn(leaf, "bob"));
    assert.equal(ranksIn(leaf), "bob:q");
    const { registrations } = leaf.daemon.store;
    const founder = leaf.daemon.accounts.knownOwnerOf("cat");
    const wanted = { key: "#c", name: "#c", founder, history: "all" };
    assert.equal(await registrations.assignOnce(wanted, "cat"), true);
    assert.equal(await registrations.assignOnce(wanted, "cat"), false);
  });
});
