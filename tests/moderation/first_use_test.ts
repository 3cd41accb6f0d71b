// What needs no key starts at its first use, wherever that comes from.

import assert from "node:assert/strict";
import { moderation } from "../../src/features/moderation/mod.ts";
import { reach, startChain } from "../link/network.ts";
import { isTurnedAway } from "../operating/support.ts";
import { startServer } from "../support/server.ts";

Deno.test("FILTER and LOCKDOWN work without a database, and outlast a reload", async () => {
  await using server = await startServer();
  const [root, bob] = await server.joined("#a", await server.operator("root"), "bob");
  await bob.does("LOCKDOWN 3 1h").gets("481 *");
  assert.equal(server.daemon.features.running(moderation), undefined);
  await root.does("FILTER ADD ads block :spam").until("NOTICE root :This server has no database*");
  await server.reload();
  await bob.does("PRIVMSG #a :spam").until("404 *");
  await root.does("LOCKDOWN 3 1h");
  await isTurnedAway(await server.connect(), /Only users who log in/);
});

Deno.test("a mode holds that comes from a link, a reload or DefaultUserModes", async () => {
  await using chain = await startChain(2);
  const [op] = await chain[0].joined("#c", "op");
  await op.does("MODE #c +W 600");
  await reach(op, "b.test");
  const [far] = await chain[1].joined("#c", "far");
  await far.does("PRIVMSG #c :one", "PRIVMSG #c :two").gets("404 *(+W)*");

  await using server = await startServer();
  await server.reload("[Options]\nDefaultUserModes = g\n[Channel]\nName = #c\nModes = +j 1:600");
  const [, bo] = [await server.joined("#c", "al"), await server.user("bo")];
  await bo.drain();
  await bo.does("JOIN #c", "PRIVMSG al :hi").gets("480 *", "716 *", "717 *");
});
