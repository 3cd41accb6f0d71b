import assert from "node:assert/strict";
import { QUICK_HASH } from "../accounts/support.ts";
import { named, reach } from "../link/network.ts";
import { ALL_ON, device, leave } from "../presence/support.ts";
import { pushSection, settled, startPushService, subscribe } from "../push/support.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { until } from "../support/waiting.ts";
import { startCluster } from "./postgres_cluster.ts";

Deno.test("servers on one PostgreSQL share subscriptions, and push each message once", async () => {
  await using cluster = await startCluster();
  await using service = startPushService();
  const shared = `[Storage]\nDatabase = ${await cluster.createDatabase()}\n` +
    `[Accounts]\nEnabled = yes\n${ALL_ON}\nAlwaysOn = no\n[History]\nEnabled = yes\n`;
  const start = (name, links) =>
    startServer((folder) => named(name, shared + pushSection(folder) + links), QUICK_HASH);
  await using a = await start("a.test", serverBlock("b.test"));
  await using b = await start("b.test", serverBlock("a.test", dialling(a.port)));
  const cy = await b.user("cy");
  await reach(cy, "a.test");
  const pushed = async () => {
    await reach(cy, "a.test");
    await Promise.all([a, b].map(settled));
    return service.take().map((line) => line.replace(/ @\S+ \S+/, ""));
  };

  const { id } = await a.daemon.accounts.create("ann", "ann", "sesame");
  const heard = [];
  b.daemon.store.subscribe(({ kind }) => heard.push(kind));
  const ann = await device(a, "ann", { capabilities: ["draft/read-marker"] });
  await subscribe(service, ann, "phone");
  const account = await a.daemon.accounts.find("ann");
  const token = await a.daemon.accounts.tokens.add(account, "phone");
  const [phone] = await a.daemon.store.push.of(id);
  assert(await a.daemon.store.push.add(account, token.id, phone, 1));
  await ann.does("JOIN #c", "AWAY :asleep");
  await reach(ann, "b.test");
  await cy.does("JOIN #c", "PRIVMSG #c :ann?", "PRIVMSG ann :there?");
  assert.deepEqual(await pushed(), ["phone: PRIVMSG #c :ann?", "phone: PRIVMSG ann :there?"]);

  // The sender's server pushes what it keeps, with the key that the other server has shown.
  await leave(ann);
  await cy.until(":ann!* QUIT *");
  await until(() => heard.includes("push_subscribed"));
  await cy.does("PRIVMSG ann :later").until("NOTICE cy :ann is offline*");
  assert.deepEqual(await pushed(), ["phone: PRIVMSG ann :later"]);

  // The server that pushed the mention clears it, wherever it is read.
  await b.daemon.store.markers.advance(id, "#c", Date.now() + 1000);
  await until(() => service.requests.length > 0);
  assert.match((await pushed()).join(), /^phone: MARKREAD #c timestamp=[^,]*$/);

  await a.daemon.accounts.tokens.remove(id, token.id);
  await cy.does("PRIVMSG ann :gone").until("NOTICE cy :ann is offline*");
  assert.deepEqual(await pushed(), []);
});
