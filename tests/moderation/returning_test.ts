// Moderation across a real restart, a real split and a failing store.

import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { addAccount, loggedIn, restart, startWithAccounts } from "../accounts/support.ts";
import { named, reach, serverCount } from "../link/network.ts";
import { device, leave, startWithPresence } from "../presence/support.ts";
import { TestClock } from "../support/clock.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";

Deno.test("after a restart, older accounts pass a stored j, and new ones and guests don't", async () => {
  await using server = await startWithAccounts("[Options]\nOperCanUseMode = yes");
  for (const name of ["ann", "bob"]) await addAccount(server, name);
  await (await server.operator("op")).does("JOIN #c", "MODE #c +Pj 1:3600");
  await restart(server);
  await (await server.user("first")).does("JOIN #c").gets("JOIN *#c");
  for (const name of ["ann", "bob"]) {
    await (await loggedIn(server, name)).does("JOIN #c").gets("JOIN *#c");
  }
  await (await server.user("guest")).does("JOIN #c").gets("480 *");
  await (await server.user("bot")).does("REGISTER * * sesame", "JOIN #c").until("480 *");
});

Deno.test("the members who return after a split don't count for j", async () => {
  const clock = new TestClock();
  await using a = await startServer(named("a.test", serverBlock("b.test")), { clock });
  await using b = await startServer(named("b.test", serverBlock("a.test", dialling(a.port))), {
    clock,
  });
  const [op] = await a.joined("#c", "op");
  await reach(op, "b.test");
  const [far] = await b.joined("#c", await b.operator("far"), "near");
  await reach(far, "a.test");
  await op.does("MODE #c +j 1:3600");
  await far.does("DISCONNECT a.test");
  await eventually(() => assert.equal(serverCount(a), 1));
  await far.does("CONNECT a.test");
  await op.until(":near!* JOIN *#c");
  await (await a.user("first")).does("JOIN #c").gets("JOIN *#c");
  await reach(op, "b.test");
  for (const [server, nick] of [[a, "late"], [b, "later"]]) {
    await (await server.user(nick)).does("JOIN #c").gets("480 *");
  }
});

Deno.test("an always-on user keeps mode g and their list without a session, and after a restart", async () => {
  await using server = await startWithPresence();
  const ann = await device(server, "ann");
  await ann.does("MODE ann +g", "ACCEPT bob");
  await leave(ann);
  await server.restart();
  await (await server.user("guest")).does("PRIVMSG ann :spam").gets("716 *");
  const bob = await device(server, "bob");
  assert.doesNotMatch((await bob.does("PRIVMSG ann :hi")).join(), / 716 /);
});

Deno.test("while the store fails a lockdown holds, and it is stored afterwards", async () => {
  await using server = await startWithAccounts();
  const [op, guest] = await server.joined("#c", await server.operator("op"), "guest");
  await op.does("JOIN &SERVER");
  using other = new DatabaseSync(`${server.folder}/denircd.db`, { timeout: 9000 });
  other.exec("BEGIN IMMEDIATE");
  await op.send("LOCKDOWN 2 1h");
  await op.until("NOTICE op :*in force, but not yet stored*");
  await guest.does("PRIVMSG #c :hi").gets("404 *");
  other.exec("ROLLBACK");
  await op.until("PRIVMSG &SERVER :The store works again.");
  await restart(server);
  await (await server.operator("op")).does("LOCKDOWN").gets("NOTICE op :Lockdown at level 2*");
});
