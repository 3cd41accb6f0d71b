import assert from "node:assert/strict";
import { QUICK_HASH } from "../accounts/support.ts";
import { named, reach, serverCount } from "../link/network.ts";
import {
  ALL_ON,
  device,
  leave,
  membersOf,
  startWithPresence,
  textsIn,
  userOf,
} from "../presence/support.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually, until } from "../support/waiting.ts";
import { startCluster } from "./postgres_cluster.ts";
import { startNgircd } from "./support/daemons.ts";

Deno.test("on one PostgreSQL, an always-on user has one home", async (t) => {
  await using cluster = await startCluster();
  const shared = `[Storage]\nDatabase = ${await cluster.createDatabase()}\n` +
    `[History]\nEnabled = yes\n[Accounts]\nEnabled = yes\n${ALL_ON}\n`;
  await using a = await startServer(named("a.test", shared + serverBlock("b.test")), QUICK_HASH);
  const settingsOfB = named("b.test", shared + serverBlock("a.test", dialling(a.port)));
  await using b = await startServer(settingsOfB, QUICK_HASH);
  // As if cut off by a netsplit.
  await using apart = await startServer(named("c.test", shared), QUICK_HASH);
  await a.daemon.accounts.create("ann", "ann", "sesame");
  const [cy] = await a.joined("#c", "cy");
  await reach(cy, "b.test");

  await t.step("an offline message comes on whichever server the account logs in", async () => {
    await cy.does("PRIVMSG ann :kept").gets("NOTICE cy :ann is offline*");
    const ann = await device(b, "ann@phone");
    assert.deepEqual(textsIn(ann.burst), ["kept"]);
    await ann.does("JOIN #c");
    await leave(ann);
    await cy.until(":ann!* JOIN :#c");
  });

  await t.step("a device that reaches another server gets a spare nick", async () => {
    await cy.does("PRIVMSG #c :missed");
    const stray = await device(a, "ann@phone");
    assert.match(stray.welcome.join("\n"), / 001 ann_ /);
    await stray.does("NS SET ALWAYS-ON ON").gets("NOTICE * :You stay online on b.test.*");
    await leave(stray);
  });

  await t.step("only the home restores the user", async () => {
    await b.stop();
    await b.start(settingsOfB, QUICK_HASH);
    await apart.stop();
    await apart.start(named("c.test", shared), QUICK_HASH);
    assert.equal(userOf(apart, "ann"), undefined);
    await eventually(() => assert.deepEqual(membersOf(a, "#c"), ["ann", "cy+o"]));
    const ann = await device(b, "ann@phone");
    assert.deepEqual(textsIn(ann.burst), ["missed"]);
    await leave(ann);
  });

  await t.step("OFF and ON move the home", async () => {
    const ann = await device(apart, "ann");
    await ann.does("NS SET ALWAYS-ON OFF");
    await until(() => !userOf(b, "ann"));
    await ann.does("NS SET ALWAYS-ON ON").gets("NOTICE * :You stay in your channels*");
  });
});

Deno.test("to an ngIRCd, an always-on user is an ordinary one who is away", async () => {
  await using ngircd = await startNgircd(named("ngircd.test", serverBlock("irc.test")));
  await using server = await startWithPresence(
    `${ALL_ON}\n${serverBlock("ngircd.test", dialling(ngircd.port))}`,
  );
  const [ann] = await server.joined("#c", await device(server, "ann"));
  await reach(ann, "ngircd.test");
  await server.restart();
  await until(() => serverCount(server) === 2);
  const cy = await server.connect(ngircd.port);
  await cy.register("cy");
  await reach(cy, "irc.test");
  await cy.does("JOIN #c").until("353 * :*@ann*");
  await cy.does("PRIVMSG ann :hello").until("301 cy ann :*");
  await reach(cy, "irc.test");
  const [laptop, phone] = [await device(server, "ann"), await device(server, "ann")];
  assert.deepEqual(textsIn(laptop.burst), ["hello"]);

  // An ngIRCd's replies, and its PONG, reach only the device that asked.
  await Promise.all([laptop.send("TIME ngircd.test"), phone.send("WHOIS cy cy")]);
  await laptop.gets("391 ann ngircd.test *");
  await phone.until("318 ann cy *");
  await phone.send("PING mine ngircd.test");
  await phone.gets("PONG ngircd.test :mine");
  await laptop.getsNothing();
});
