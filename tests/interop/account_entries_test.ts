import { addAccount, loggedIn, restart, startWithAccounts } from "../accounts/support.ts";
import { reach } from "../link/network.ts";
import { TestClient } from "../support/client.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startNgircd } from "./support/daemons.ts";

Deno.test("an a: entry that only an ngIRCd has kept is still its account's", async () => {
  await using ngircd = await startNgircd(`[Global]\nName = ng.test\n${serverBlock("irc.test")}`);
  await using keeper = new TestClient(
    await Deno.connect({ hostname: "127.0.0.1", port: ngircd.port }),
  );
  await keeper.register("keeper");
  const link = serverBlock("ng.test", dialling(ngircd.port));
  await using server = await startWithAccounts(link);
  await addAccount(server, "alice");
  await addAccount(server, "bob");
  const [op] = await server.joined("#c", "op");
  await reach(op, "ng.test");
  await keeper.does("JOIN #c");
  await op.does("MODE #c +II a:alice a:bob", "MODE #c +i");
  await keeper.until("MODE #c +i");

  await restart(server);
  await server.daemon.accounts.remove(server.daemon.accounts.knownOwnerOf("bob"));
  await addAccount(server, "bob");
  await restart(server, link);
  await keeper.until("MODE #c -I a:bob/*");
  const [alice, bob] = [await loggedIn(server, "alice"), await loggedIn(server, "bob")];
  await reach(alice, "ng.test");
  await bob.does("JOIN #c").until("473 *");
  await alice.does("JOIN #c").until("366 *");
});
