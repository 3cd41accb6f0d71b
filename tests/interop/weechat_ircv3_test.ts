import assert from "node:assert/strict";
import { TestClient } from "../support/client.ts";
import { startDenircd } from "./support/daemons.ts";
import { tempFolder } from "./support/peer.ts";
import { shows, startWeechat } from "./support/weechat.ts";

/** What WeeChat 3.8 knows; later releases ask for more. */
const EXPECTED = [
  ...["account-notify", "away-notify", "cap-notify", "chghost", "extended-join", "invite-notify"],
  ...["message-tags", "multi-prefix", "server-time", "setname", "userhost-in-names"],
];

Deno.test("WeeChat negotiates its capabilities, and shows what they bring", async () => {
  await using daemon = await startDenircd("[Options]\nCloakHostModeX = cloak.test");
  await using friend = new TestClient(
    await Deno.connect({ hostname: "127.0.0.1", port: daemon.port }),
  );
  await friend.register("friend", { capabilities: ["batch", "draft/multiline", "message-tags"] });
  await friend.does("JOIN #c");
  await using home = await tempFolder();
  await using _weechat = await startWeechat(home.path, daemon.port);
  await friend.gets("@msgid=* :wee!* PRIVMSG friend :*", ":wee!* JOIN :#c");
  const [, enabled] = await shows(home.path, /client capability, enabled: (.*)/, "server.test");
  assert.deepEqual(EXPECTED.filter((name) => !enabled.split(" ").includes(name)), []);

  await friend.does("PART #c", "JOIN #c", "MODE friend +x");
  await friend.does(
    "@+typing=done BATCH +b draft/multiline #c",
    "@batch=b PRIVMSG #c :first line",
    "@batch=b PRIVMSG #c :second line",
    "BATCH -b",
  );
  await shows(home.path, /friend \(Real friend\) .*has joined[^]*changed host to ~friend@cloak/);
  await shows(home.path, /friend\tfirst line\n.*second line/);
});
