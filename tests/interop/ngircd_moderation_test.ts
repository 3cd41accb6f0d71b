import assert from "node:assert/strict";
import { reach } from "../link/network.ts";
import { TestClient } from "../support/client.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { startNgircd } from "./support/daemons.ts";

Deno.test("ngIRCd is sent no j, W or timed entry, and its users meet mode g", async () => {
  await using ngircd = await startNgircd(`[Global]\nName = ng.test\n${serverBlock("irc.test")}`);
  await using server = await startServer();
  const [op] = await server.joined("#c", "op");
  await op.does("MODE #c +jWlb 1:600 600 7 t:1h:guest", "MODE op +g");
  await server.reload(serverBlock("ng.test", dialling(ngircd.port)));
  await reach(op, "ng.test");

  await using guest = new TestClient(
    await Deno.connect({ hostname: "127.0.0.1", port: ngircd.port }),
  );
  await guest.register("guest");
  await guest.does("JOIN #c").until("366 *");
  await guest.does("MODE #c").until("324 guest #c +l 7");
  await op.does("MODE #c +jWkb 2:600 500 key t:2h:x");
  const seen = await guest.until("MODE #c +k key");
  assert.deepEqual(seen.filter((line) => / MODE /.test(line)).length, 1);
  await guest.does("MODE #c b").gets("368 *");
  await guest.does("PRIVMSG #c :one", "PRIVMSG #c :two", "PRIVMSG op :hi").until("716 guest op *");
  await op.until("PRIVMSG #c :two");
  await op.gets("718 op guest *");
});
