import { reach } from "../link/network.ts";
import { TestClient } from "../support/client.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { startNgircd } from "./support/daemons.ts";

Deno.test("ngIRCd keeps mode C and extended bans from a burst, and enforces neither", async () => {
  await using ngircd = await startNgircd(`[Global]\nName = ng.test\n${serverBlock("irc.test")}`);
  await using server = await startServer();
  const [op] = await server.joined("#c", "op");
  await op.does("MODE #c +Cbb m:* a:*");
  await server.reload(serverBlock("ng.test", dialling(ngircd.port)));
  await reach(op, "ng.test");

  await using guest = new TestClient(
    await Deno.connect({ hostname: "127.0.0.1", port: ngircd.port }),
  );
  await guest.register("guest");
  await guest.does("JOIN #c");
  await guest.does("MODE #c").until("324 guest #c +C");
  await guest.does("MODE #c b").until("367 guest #c m:*");
  await guest.does("PRIVMSG #c :\x01VERSION\x01");
  await op.until(":guest!* PRIVMSG #c :\x01VERSION\x01");
});
