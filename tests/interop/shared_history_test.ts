import assert from "node:assert/strict";
import { history, READER, say, texts } from "../history/support.ts";
import { named, reach } from "../link/network.ts";
import { TestClient } from "../support/client.ts";
import { dialling, linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { eventually } from "../support/waiting.ts";
import { startCluster } from "./postgres_cluster.ts";
import { startDenircd, startNgircd } from "./support/daemons.ts";

const MARKER = "timestamp=2021-01-01T00:00:00.000Z";

const passive = (name, { port }) => serverBlock(name, `${dialling(port)}\nPassive = yes`);

/** A private cluster, and daemons that are stopped before it. */
async function startRig() {
  const stack = new AsyncDisposableStack();
  const cluster = stack.use(await startCluster());
  const database = await cluster.createDatabase();
  const shared = `[Storage]\nDatabase = ${database}\n[History]\nEnabled = yes\n` +
    "[Accounts]\nEnabled = yes\n[Operator]\nName = root\nPassword = secret\n";

  async function node(name, starting) {
    const daemon = stack.use(await starting);
    const connect = async () =>
      stack.use(new TestClient(await Deno.connect({ hostname: "127.0.0.1", port: daemon.port })));
    async function user(nick, options) {
      const client = await connect();
      await client.register(nick, options);
      return Object.assign(client, { server: name });
    }
    const reader = (nick, password, ...more) =>
      user(nick, { password, capabilities: [...READER, ...more] });
    return { ...daemon, connect, user, reader };
  }
  return {
    cluster,
    denircd: (name, blocks) => node(name, startDenircd(named(name, shared + blocks))),
    ngircd: (name, blocks) => node(name, startNgircd(named(name, blocks))),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

/** Returns when all that each client has done has reached all the others. */
async function settle(...clients) {
  for (const client of clients) {
    await client.drain();
    for (const other of clients) await reach(client, other.server);
  }
  for (const client of clients) await client.drain();
}

async function join(channel, ...clients) {
  for (const client of clients) {
    await client.does(`JOIN ${channel}`);
    await settle(...clients);
  }
}

/** Each reader gets these texts, and the very same lines. */
function agree(readers, target, expected) {
  const query = `LATEST ${target} * 100`;
  return eventually(async () => {
    for (const reader of readers) {
      assert.deepEqual(await texts(reader, query), expected);
      assert.deepEqual(await history(reader, query), await history(readers[0], query));
    }
  });
}

async function register(client) {
  await client.does("REGISTER * * :sesame-seed").until("REGISTER SUCCESS *");
  return client;
}

/** Says something, and waits until the others have heard it. */
async function tell(speaker, target, text, ...hearers) {
  const said = await say(speaker, target, text);
  for (const hearer of hearers) await hearer.until(`PRIVMSG * :${text}`);
  return said;
}

Deno.test("three daemons on one PostgreSQL", async (t) => {
  await using rig = await startRig();
  const hub = await rig.denircd(
    "b.test",
    ["a.test", "c.test", "other.test"].map((name) => serverBlock(name)).join(""),
  );
  const toHub = serverBlock("b.test", dialling(hub.port));
  const [a, c] = await Promise.all([rig.denircd("a.test", toHub), rig.denircd("c.test", toHub)]);
  const ann = await register(await a.reader("ann"));
  const bob = await hub.reader("bob");
  const cy = await register(await c.reader("cy"));
  await join("#team", ann, bob, cy);

  await t.step("have one history, with each message once", async () => {
    await tell(ann, "#team", "one", bob, cy);
    await tell(cy, "#team", "two", ann, bob);
    await agree([ann, bob, cy], "#team", ["one", "two"]);
  });

  await t.step("show an account its private history and markers on any server", async () => {
    await tell(ann, "cy", "psst", cy);
    await tell(cy, "ann", "yes?", ann);
    const phone = await hub.reader("phone", "ann:sesame-seed", "draft/read-marker");
    await agree([ann, phone], "cy", ["psst", "yes?"]);
    await agree([cy], "ann", ["psst", "yes?"]);
    await ann.does(`MARKREAD &own ${MARKER}`, `MARKREAD cy ${MARKER}`);
    await phone.gets(`MARKREAD cy ${MARKER}`);
    await ann.does(`MARKREAD cy ${MARKER.replace("2021", "2020")}`, `MARKREAD bo ${MARKER}`);
    await phone.gets(`MARKREAD bo ${MARKER}`);
    await phone.does("QUIT").until("ERROR *");
  });

  await t.step("trust no account that a server outside the store announces", async () => {
    await using other = await linkPeer(hub.port, "other.test");
    const eve = await a.reader("eve");
    await settle(eve, cy);
    await other.does("METADATA eve accountname :ann");
    await settle(eve, cy);
    await tell(eve, "cy", "forged", cy);
    await eve.does("CHATHISTORY LATEST cy * 5").gets("FAIL CHATHISTORY INVALID_TARGET *");
    await agree([cy], "eve", ["forged"]);
    await agree([cy], "ann", ["psst", "yes?"]);
    for (const { process } of [a, hub, c]) assert.doesNotMatch(process.output, /another database/);
  });

  await t.step("redact everywhere, also a guest's message", async () => {
    const { msgid } = await tell(bob, "#team", "oops", ann, cy);
    await agree([ann], "#team", ["one", "two", "oops"]);
    await bob.send(`REDACT #team ${msgid}`);
    for (const client of [ann, bob, cy]) await client.until(`REDACT #team ${msgid}`);
    await agree([ann, bob, cy], "#team", ["one", "two"]);
  });

  await t.step("keep their & channels apart", async () => {
    await join("&own", ann, bob);
    await say(ann, "&own", "on a");
    await say(bob, "&own", "on b");
    await agree([ann], "&own", ["on a"]);
    await agree([bob], "&own", ["on b"]);
  });

  await t.step("chat on without the database, and refuse clearly what needs it", async () => {
    await rig.cluster.stop();
    await tell(cy, "#team", "three", ann, bob);
    await tell(ann, "cy", "still there?", cy);
    await ann.does("CHATHISTORY LATEST #team * 5").gets("FAIL CHATHISTORY MESSAGE_ERROR *");
    const late = await hub.connect();
    await late.send("PASS ann:sesame-seed", "NICK late", "USER late 0 * :Late");
    assert.match((await late.isClosed()).join("\n"), /464 .*\nERROR /s);
  });

  await t.step("lose nothing that others heard when a daemon dies with its backlog", async () => {
    c.process.signal("SIGKILL");
    await ann.until(":cy!* QUIT *");
    await tell(bob, "#team", "four", ann);
    await rig.cluster.start();
    await agree([ann, bob], "#team", ["one", "two", "three", "four"]);
  });

  await t.step("give a daemon that comes back what it missed", async () => {
    const back = await (await rig.denircd("c.test", toHub)).reader("cy", "cy:sesame-seed");
    await join("#team", back, ann);
    await agree([ann, bob, back], "#team", ["one", "two", "three", "four"]);
    await agree([back], "ann", ["psst", "yes?", "still there?"]);
  });
});

Deno.test("a healed netsplit has one history, and a channel that ended stays closed", async () => {
  await using rig = await startRig();
  const b = await rig.denircd("b.test", serverBlock("a.test"));
  const a = await rig.denircd("a.test", passive("b.test", b));
  const [ann, bob] = [await a.reader("ann"), await b.reader("bob")];
  await ann.does("OPER root secret", "CONNECT b.test");
  await join("#both,#anew,#ended", ann, bob);
  await tell(ann, "#both,#anew,#ended", "before", bob);
  await ann.does("SQUIT b.test :split").until(":bob!* QUIT *");
  await bob.until(":ann!* QUIT *");

  await bob.does("PART #anew,#ended", "JOIN #anew,#ended", "PRIVMSG #both,#anew,#ended :west");
  await agree([bob], "#anew", ["west"]);
  await ann.does("PRIVMSG #both,#anew,#ended :east", "PART #ended", "CONNECT b.test");
  await settle(ann, bob);
  await join("#ended", ann, bob);
  await agree([ann, bob], "#both", ["before", "west", "east"]);
  await agree([ann], "#anew", ["before", "west", "east"]);
  // His channel has lost to the older one, so he reads its history only from the rejoin on.
  await tell(ann, "#anew", "after", bob);
  await agree([bob], "#anew", ["after"]);
  await agree([ann, bob], "#ended", ["west"]);
});

Deno.test("around an ngIRCd hub each line is stored once", async () => {
  await using rig = await startRig();
  const hub = await rig.ngircd("hub.test", serverBlock("a.test") + serverBlock("b.test"));
  const toHub = serverBlock("hub.test", dialling(hub.port));
  const [a, b] = await Promise.all([rig.denircd("a.test", toHub), rig.denircd("b.test", toHub)]);
  const old = await hub.user("old");
  const [ann, bob] = [await a.reader("ann"), await b.reader("bob")];
  await join("#mixed", old, ann, bob);
  await register(ann);
  await register(bob);
  await settle(ann, bob);

  await old.send("PRIVMSG #mixed :again", "PRIVMSG #mixed :again", "PRIVMSG #mixed :last");
  const seen = await Promise.all([ann, bob].map((client) => client.until("* :last")));
  await tell(ann, "#mixed", "from a", bob);
  await tell(bob, "#mixed", "from b", ann);
  await agree([ann, bob], "#mixed", ["again", "again", "last", "from a", "from b"]);
  for (const [index, client] of [ann, bob].entries()) {
    const [, msgid] = /msgid=([^; ]+)/.exec(seen[index].at(-1));
    assert.deepEqual(await texts(client, `BEFORE #mixed msgid=${msgid} 9`), ["again", "again"]);
  }

  await tell(ann, "bob", "psst", bob);
  await tell(bob, "ann", "yes?", ann);
  await agree([ann], "bob", ["psst", "yes?"]);
  await agree([bob], "ann", ["psst", "yes?"]);
});
