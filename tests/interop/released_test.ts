import assert from "node:assert/strict";
import { history, READER, say, texts } from "../history/support.ts";
import { named, reach } from "../link/network.ts";
import { TestClient } from "../support/client.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startCluster } from "./postgres_cluster.ts";
import { startDenircd, startReleased } from "./support/daemons.ts";
import { tempFolder } from "./support/peer.ts";

const MARKER = "timestamp=2021-01-01T00:00:00.000Z";

async function connect(stack, { port }) {
  return stack.use(new TestClient(await Deno.connect({ hostname: "127.0.0.1", port })));
}

async function user(stack, daemon, nick, password) {
  const client = await connect(stack, daemon);
  await client.register(nick, { password, capabilities: [...READER, "draft/read-marker"] });
  await client.drain();
  return client;
}

const storing = (database) =>
  `[Storage]\nDatabase = ${database}\n[Accounts]\nEnabled = yes\n[History]\nEnabled = yes\n` +
  "[Options]\nOperCanUseMode = yes\n";

/** Has the released daemon store one of everything, and gives what it answers about it. */
async function storeWithReleased(database) {
  await using stack = new AsyncDisposableStack();
  const daemon = stack.use(await startReleased(storing(database)));
  const [ann, bob] = [await user(stack, daemon, "ann"), await user(stack, daemon, "bob")];
  await ann.does("REGISTER * * :s\xc3\xa9same").until("900 *");
  await bob.does("REGISTER * * sesame").until("900 *");
  await ann.does("OPER root secret", "JOIN #kept", "MODE #kept +Pkl key 7", "TOPIC #kept :Stays");
  await ann.does("MODE #kept +beI bad!*@* good!*@* a:bob", `MARKREAD #kept ${MARKER}`);
  await say(ann, "#kept", "caf\xe9 in public");
  await ann.does(`REDACT #kept ${(await say(ann, "#kept", "erased")).msgid}`);
  await say(ann, "bob", "in private");
  await ann.does("KLINE troll!*@* 0 :No trolls", "GLINE spam!*@* 0 :No spam");
  const answers = await describe(ann);
  await ann.does("DIE").until("ERROR *");
  await daemon.process.exited;
  return answers;
}

async function describe(ann) {
  return {
    channel: await history(ann, "LATEST #kept * 10"),
    private: await history(ann, "LATEST bob * 10"),
    state: await ann.does("TOPIC #kept", "MODE #kept", "MODE #kept beI", "MARKREAD #kept"),
    bans: await ann.does("STATS k", "STATS g"),
  };
}

async function assertOpensReleasedData(database) {
  const before = await storeWithReleased(database);
  await using stack = new AsyncDisposableStack();
  const daemon = stack.use(await startDenircd(storing(database)));
  const ann = await user(stack, daemon, "ann", "ann:s\xc3\xa9same");
  await ann.does("JOIN #kept wrong").gets("475 *");
  await ann.does("JOIN #kept key", "OPER root secret");
  assert.deepEqual(await describe(ann), before);
  assert.deepEqual(await texts(ann, "LATEST #kept * 10"), ["caf\xe9 in public"]);
  const bob = await user(stack, daemon, "bob", "bob:sesame");
  assert.deepEqual(await texts(bob, "LATEST ann * 10"), ["in private"]);
  await ann.does("MODE #kept +i");
  await bob.does("JOIN #kept key").gets("JOIN :#kept");
  const troll = await connect(stack, daemon);
  await troll.does("NICK troll", "USER troll 0 * :Troll").until("ERROR *No trolls*");
}

Deno.test("what the released daemon stored in SQLite opens whole", async () => {
  await using folder = await tempFolder();
  await assertOpensReleasedData(`${folder.path}/denircd.db`);
});

Deno.test("what the released daemon stored in PostgreSQL opens whole", async () => {
  await using cluster = await startCluster();
  await assertOpensReleasedData(await cluster.createDatabase());
});

const DIRECTIONS = {
  "is dialled by": [startDenircd, startReleased],
  "dials": [startReleased, startDenircd],
};

for (const [verb, [startHub, startLeaf]] of Object.entries(DIRECTIONS)) {
  Deno.test(`the daemon ${verb} the released one, and their users share a network`, async () => {
    await using stack = new AsyncDisposableStack();
    const hub = stack.use(await startHub(named("hub.test", serverBlock("leaf.test"))));
    const uplink = serverBlock("hub.test", `${dialling(hub.port)}\nPassive = yes`);
    const leaf = stack.use(await startLeaf(named("leaf.test", uplink)));
    const plain = ["message-tags", "server-time", "echo-message"];
    const [ann, bob] = [await connect(stack, hub), await connect(stack, leaf)];
    await ann.register("ann", { capabilities: plain });
    await bob.register("bob", { capabilities: plain });
    await ann.does("JOIN #hub", "MODE #hub +tkb key bad!*@*", "TOPIC #hub :From the hub");
    await bob.does("JOIN #leaf", "TOPIC #leaf :From the leaf", "AWAY :Lunch");
    await bob.does("OPER root secret", "CONNECT hub.test");
    await reach(bob, "hub.test");
    await reach(ann, "leaf.test");

    await bob.does("JOIN #hub key").until("332 bob #hub :From the hub");
    await bob.does("MODE #hub b").until("367 bob #hub bad!*@* *");
    await ann.does("JOIN #leaf").until("332 ann #leaf :From the leaf");
    await ann.does("WHOIS bob").until("301 ann bob :Lunch");
    for (const [from, to] of [[ann, bob], [bob, ann]]) {
      const { line } = await say(from, "#hub", `from ${from.nick}`);
      assert.equal((await to.until(`PRIVMSG #hub :from ${from.nick}`)).at(-1), line);
    }
    await bob.send("NICK robert", "MODE #leaf +v ann");
    await ann.until(":robert!* MODE #leaf +v ann");
    await ann.send("KICK #hub robert :Out");
    await bob.until("KICK #hub robert :Out");
    await bob.send("SQUIT hub.test :Enough");
    await ann.until(":robert!* QUIT :hub.test leaf.test");
  });
}
