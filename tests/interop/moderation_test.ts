import assert from "node:assert/strict";
import { addAccount, loggedIn, QUICK_HASH } from "../accounts/support.ts";
import { reach } from "../link/network.ts";
import { TestClient } from "../support/client.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { startCluster } from "./postgres_cluster.ts";
import { startReleased } from "./support/daemons.ts";

Deno.test("PostgreSQL keeps filters, a lockdown, accept lists and what PURGE has done", async () => {
  await using cluster = await startCluster();
  const config = `[Storage]\nDatabase = ${await cluster.createDatabase()}\n` +
    "[Accounts]\nEnabled = yes\n[History]\nEnabled = yes\n";
  await using server = await startServer(config, QUICK_HASH);
  for (const name of ["ann", "bob"]) await addAccount(server, name);
  const [root] = await server.joined("#c", await server.operator("root"));
  await root.does("MODE #c +P", "PRIVMSG #c :oops", "PURGE #c root").until("NOTICE *Erased 1 *");
  await root.does("FILTER ADD a block :caf\xc3\xa9 \\d'", "FILTER ADD b block :b", "FILTER DEL b");
  await root.does("LOCKDOWN 1 1h");
  await (await loggedIn(server, "ann")).does("MODE ann +g", "ACCEPT bob");
  await server.stop();
  await server.start(config, QUICK_HASH);

  await (await loggedIn(server, "ann")).until("MODE ann *+g");
  const bob = await loggedIn(server, "bob");
  await bob.does("PRIVMSG ann :b", "PRIVMSG ann :caf\xc3\xa9 1'").gets("531 *");
  await (await server.user("cy")).does("PRIVMSG ann :hi", "REGISTER * * sesame")
    .gets("716 *", "717 *", "FAIL REGISTER * :No new accounts*");
  assert.doesNotMatch((await bob.does("JOIN #c", "HISTORY #c")).join(), /oops/);
});

Deno.test("the released denircd stays linked through all of it, and its users meet mode g", async () => {
  await using released = await startReleased(
    `[Global]\nName = old.test\n${serverBlock("irc.test")}`,
  );
  await using server = await startServer();
  const [op] = await server.joined("#c", await server.operator("op"));
  await op.does("MODE #c +jWlb 1:600 600 7 t:1h:guest", "MODE op +g", "FILTER ADD a block :one");
  await server.reload(serverBlock("old.test", dialling(released.port)));
  await op.does("LOCKDOWN 3 1h");
  await reach(op, "old.test");

  await using guest = new TestClient(
    await Deno.connect({ hostname: "127.0.0.1", port: released.port }),
  );
  await guest.register("guest");
  await guest.does("JOIN #c", "MODE #c").until("324 guest #c +l 7");
  await op.does("LOCKDOWN 2 1h", "MODE #c +jWkb 2:600 500 key t:2h:x");
  await guest.until("MODE #c +k key");
  await guest.does("MODE #c b").gets("368 *");
  await guest.does("PRIVMSG #c :one", "PRIVMSG #c :two", "PRIVMSG op :hi").until("716 guest op *");
  await op.until("PRIVMSG #c :two");
});
