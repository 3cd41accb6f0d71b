import assert from "node:assert/strict";
import {
  addAccount,
  loggedIn,
  QUICK_HASH,
  runDenircd,
  saslClient,
  tryPlain,
} from "../accounts/support.ts";
import { named, reach } from "../link/network.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { startCluster } from "./postgres_cluster.ts";

Deno.test("servers on one PostgreSQL have one set of accounts", async (t) => {
  await using cluster = await startCluster();
  const shared = `[Storage]\nDatabase = ${await cluster
    .createDatabase()}\n[Accounts]\nEnabled = yes\n`;
  const start = (name, links = "") => startServer(named(name, shared + links), QUICK_HASH);
  await using a = await start("a.test", serverBlock("b.test"));
  await using b = await start("b.test", serverBlock("a.test", dialling(a.port)));
  // As if cut off by a netsplit.
  await using apart = await start("c.test");
  const watcher = await b.user("watcher");
  await reach(watcher, "a.test");

  await t.step("an a: entry holds on every server, and goes with its account", async () => {
    await addAccount(apart, "eve");
    const [op] = await a.joined("#entries", "op");
    await eventually(() => assert(a.daemon.accounts.knownOwnerOf("eve")));
    await op.does("MODE #entries +iI a:eve");
    await reach(op, "b.test");
    const eve = await loggedIn(b, "eve");
    await eve.does("JOIN #entries").until("366 *");
    await eve.does("QUIT").until("ERROR *");
    await apart.daemon.accounts.remove(apart.daemon.accounts.knownOwnerOf("eve"));
    await op.until("MODE #entries -I a:eve");
    await addAccount(apart, "eve");
    await (await loggedIn(b, "eve")).does("JOIN #entries").until("473 *");
  });

  await t.step("register on one, log in on any, and be seen as the account", async () => {
    await addAccount(apart, "ann");
    await watcher.does("NICK ann").gets("FAIL NICK NICKNAME_RESERVED ann :*", "NOTICE *");
    await loggedIn(a, "ann");
    await reach(watcher, "a.test");
    assert.match((await watcher.does("WHOIS ann")).join("\n"), / 330 watcher ann ann :/);
    assert.doesNotMatch(b.logged.join("\n"), /another database/);
  });

  await t.step("of two who register one name at once, exactly one wins", async () => {
    const rivals = [await a.user("twin"), await apart.user("twin")];
    const answers = await Promise.all(rivals.map((it) => it.does("REGISTER * * sesame").gets("*")));
    const outcomes = answers.map(({ command, params }) => params[command === "FAIL" ? 1 : 0]);
    assert.deepEqual(outcomes.sort(), ["ACCOUNT_EXISTS", "SUCCESS"]);
  });

  await t.step("a new password and a removal take effect on all", async () => {
    await addAccount(a, "bob");
    const [here, there] = [await loggedIn(a, "bob1", "bob"), await loggedIn(apart, "bob2", "bob")];
    await here.does("ACCOUNT PASSWORD sesame renewed").gets("NOTICE * :Password changed");
    await there.until("ERROR *Password changed*");
    const again = await loggedIn(b, "bob3", "bob", "renewed");
    assert.match(await runDenircd(["account", "remove", "bob", "-f", apart.configPath]), /^0 /);
    for (const client of [here, again]) await client.gets("901 *", "MODE * :-R");
  });

  await t.step("while it is down logins fail, guests chat, and nicks stay reserved", async () => {
    await cluster.stop();
    const client = await saslClient(b);
    assert.match(await tryPlain(client, "ann", "sesame"), / 904 .*unavailable/);
    await (await b.connect()).does("PASS ann:sesame", "NICK x", "USER x 0 * :x").until(
      "ERROR *unavailable*",
    );
    await watcher.does("NICK twin").gets("FAIL NICK NICKNAME_RESERVED *", "NOTICE *");
    await (await a.user("guest")).does("PRIVMSG watcher :hello");
    await watcher.gets(":guest!* PRIVMSG watcher :hello");
    await cluster.start();
    await eventually(async () => assert.match(await tryPlain(client, "ann", "sesame"), / 900 /));
  });
});
