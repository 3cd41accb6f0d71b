import assert from "node:assert/strict";
import { changeProfile } from "../support/change_profile.ts";
import { startServer } from "../support/server.ts";
import { capable } from "./support.ts";

Deno.test("MONITOR follows a nick as it is taken, changed and given up", async () => {
  await using server = await startServer();
  const alice = await server.user("alice");
  await alice.does("MONITOR + BOB,alice,*!*@*,rob,Alice")
    .gets("730 alice :alice!~alice@127.0.0.1", "731 alice :BOB,rob");
  const bob = await server.user("bob");
  await alice.gets(":irc.test 730 alice :bob!~bob@127.0.0.1");
  await bob.does("NICK Bob", "NICK rob");
  await alice.gets("731 alice :Bob", "730 alice :rob!~bob@127.0.0.1");
  await bob.send("QUIT");
  await alice.gets("731 alice :rob");
  await alice.getsNothing();
});

Deno.test("the list can be shown, asked about, shortened and cleared", async () => {
  await using server = await startServer();
  const [alice, bob] = await server.users("alice", "bob");
  await alice.does("MONITOR + bob,carol,dave", "MONITOR + bob");
  await alice.does("MONITOR - DAVE,erin", "MONITOR l").gets("732 alice :bob,carol", "733 alice :*");
  await alice.does("MONITOR S").gets("730 alice :bob!*", "731 alice :carol");
  await alice.does("MONITOR +", "MONITOR x").gets("461 *", "461 *");
  await alice.does("MONITOR C", "MONITOR L").gets("733 *");
  await bob.does("NICK carol");
  await alice.getsNothing();
});

Deno.test("a full list refuses the rest, and goes with its client", async () => {
  await using server = await startServer();
  const alice = await server.user("alice");
  const nicks = Array.from({ length: 100 }, (_, index) => `nickna${index}`);
  await alice.does(`MONITOR + ${nicks.slice(0, 50)}`, `MONITOR + ${nicks.slice(50)}`);
  await alice.does("MONITOR + a,nickna0,b").gets("731 alice :nickna0", "734 alice 100 a,b :*");
  const listed = (await alice.does("MONITOR L")).slice(0, -1);
  assert.deepEqual(listed.flatMap((line) => line.split(" :")[1].split(",")), nicks);
  await alice.send("QUIT");
  await alice.isClosed();
  assert.equal(server.daemon.delivery.monitors.watchersOf("nickna0").size, 0);
});

Deno.test("extended-monitor tells of changes once, with or without a shared channel", async () => {
  await using server = await startServer();
  const notify = ["away-notify", "account-notify", "chghost", "setname"];
  const [bob, near] = await server.joined(
    "#c",
    "bob",
    await capable(server, "near", "extended-monitor", ...notify),
  );
  const far = await capable(server, "far", "extended-monitor", ...notify);
  const unextended = await capable(server, "plain", ...notify);
  const unnotified = await capable(server, "deaf", "extended-monitor");
  const watchers = [near, far, unextended, unnotified];
  for (const watcher of watchers) await watcher.does("MONITOR + bob");
  await bob.does("AWAY :out", "SETNAME :Robert");
  changeProfile(server, "bob", { host: "new.test", account: "rob" });
  for (const watcher of [near, far]) {
    await watcher.gets("AWAY :out", "SETNAME :Robert", "CHGHOST ~bob new.test", "ACCOUNT rob");
  }
  for (const watcher of watchers) await watcher.getsNothing();
});
