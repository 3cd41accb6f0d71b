import assert from "node:assert/strict";
import { withSetting } from "../../src/state/apply/settings.ts";
import { createChannel } from "../../src/state/channel.ts";
import { versionAt } from "../../src/state/version.ts";
import { storeSuite } from "../store/store_suite.ts";
import { entry, idsIn, openStore } from "../store/support.ts";
import { until } from "../support/waiting.ts";
import { startCluster } from "./postgres_cluster.ts";

let cluster;
Deno.test.beforeAll(async () => void (cluster = await startCluster()));
Deno.test.afterAll(() => cluster[Symbol.asyncDispose]());

storeSuite("PostgreSQL", async () => ({
  location: await cluster.createDatabase(),
  [Symbol.dispose]() {},
}));

function noticesOf(store) {
  const notices = [];
  store.subscribe((notice) => notices.push(notice));
  return notices;
}

Deno.test("servers that start at once share an identity, and hear of each other's changes", async () => {
  const url = await cluster.createDatabase();
  const stores = await Promise.all([1, 2, 3].map(() => openStore(url)));
  await using a = stores[0], b = stores[1], c = stores[2];
  await using stranger = await openStore(await cluster.createDatabase());
  assert.deepEqual([b.identity, c.identity], [a.identity, a.identity]);
  assert.notEqual(stranger.identity, a.identity);

  const [own, heard] = [noticesOf(a), noticesOf(b)];
  const { id } = await a.accounts.create("ann", "ann", "pw");
  await a.accounts.setPassword(id, "new");
  await a.markers.advance(id, "#caf\xe9", 7);
  await a.accounts.remove(id);
  await c.announce(["\xff"]);
  await until(() => heard.length === 5 && own.length > 0);
  assert.deepEqual(heard, [
    { kind: "account_created", account: id, folded: "ann" },
    { kind: "password_changed", account: id },
    { kind: "marker", account: id, target: "#caf\xe9", time: 7 },
    { kind: "account_removed", account: id },
    { kind: "announcement", words: ["\xff"] },
  ]);
  assert.deepEqual(own, heard.slice(4));
});

Deno.test("while PostgreSQL is down logins fail and history waits; then all recovers", async () => {
  await using store = await openStore(await cluster.createDatabase());
  const notices = noticesOf(store);
  await store.accounts.create("ann", "ann", "pw");
  await cluster.stop();
  store.history.record(entry("waited", 1));
  await assert.rejects(store.accounts.authenticate("ann", "pw"), { name: "StoreError" });
  await assert.rejects(store.flush(), { name: "StoreError" });
  assert.ok(await store.accounts.ownerOf("ann"));
  assert.equal(await store.accounts.ownerOf("bob"), undefined);
  await cluster.start();
  await until(() => store.backlog === 0 && notices.length > 0);
  assert.deepEqual(notices, [{ kind: "gap" }]);
  assert.equal(await idsIn(store), "waited");
  assert.equal((await store.accounts.authenticate("ann", "pw")).name, "ann");
  assert.match(store.alerts.join("\n"), /^The store is failing: .*\nThe store works again\.$/);
});

Deno.test("the password may come from the environment, and no error shows it", async () => {
  const url = await cluster.createDatabase();
  await assert.rejects(
    openStore(url.replace(cluster.password, "mistyped")),
    ({ message }) => /authentication failed/.test(message) && !message.includes("mistyped"),
  );
  Deno.env.set("PGPASSWORD", cluster.password);
  try {
    await (await openStore(url.replace(`:${cluster.password}`, ""))).close();
  } finally {
    Deno.env.delete("PGPASSWORD");
  }
  await assert.rejects(openStore(`${url}?sslmode=require`), /does not support SSL/);
});

Deno.test("a server's change to a channel survives a later write from across a split", async () => {
  const url = await cluster.createDatabase();
  await using hub = await openStore(url, { server: "hub.test" });
  await using leaf = await openStore(url, { server: "leaf.test" });
  const change = (channel, time, name, add, value) =>
    withSetting(channel, { name, add, value, setter: "op", time, version: versionAt(time) });
  const before = change(createChannel("#c", "P", { id: "first", time: 1 }), 1, "b", true, "x!*@*");
  hub.channels.save(change(before, 2, "b", false, "x!*@*"), { isLinked: true });
  await hub.flush();
  leaf.channels.save(change(before, 3, "k", true, "new"), { isLinked: true });
  await leaf.flush();
  const [{ lists, password }] = await hub.channels.list();
  assert.deepEqual([lists.b, password], [[], "new"]);
  leaf.channels.remove("#c");
  await leaf.flush();
  assert.deepEqual(await hub.channels.list(), []);
});
