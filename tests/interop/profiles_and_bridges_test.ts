// What docs/ircv3.md says becomes of profiles, bridges and UTF8Only at servers that know none of them.

import assert from "node:assert/strict";
import { fromText } from "../../src/protocol/bytes.ts";
import { named, reach } from "../link/network.ts";
import { TestClient } from "../support/client.ts";
import { dialling, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { startNgircd, startReleased } from "./support/daemons.ts";

const SETTINGS = "[Global]\nNetworkIcon = https://icon.test/i.png\n[Options]\nUTF8Only = yes\n";
const MENDED = fromText("caf\ufffd");

for (const [peer, start] of [["ngIRCd", startNgircd], ["the released denircd", startReleased]]) {
  Deno.test(`${peer} shows no keys, gets relayed names as text, and may send any bytes`, async () => {
    await using far = await start(named("far.test", serverBlock("irc.test")));
    await using server = await startServer(SETTINGS);
    const capabilities = ["draft/metadata-3"];
    const [ann] = await server.joined("#c", await server.user("ann", { capabilities }));
    const setKeys = (value) =>
      ann.does(`METADATA * SET display-name ${value}`, `METADATA #c SET url ${value}`);
    await setKeys("hush1");
    await server.reload(SETTINGS + serverBlock("far.test", dialling(far.port)));
    await reach(ann, "far.test");

    await using bo = new TestClient(await Deno.connect({ hostname: "127.0.0.1", port: far.port }));
    await bo.send("NICK bo", "USER bo 0 * :caf\xe9", "JOIN #c");
    const seen = await bo.until("366 *");
    await ann.until(":bo!* JOIN *");
    await setKeys("hush2");
    await ann.does("RELAYMSG #c al/discord :hello", "RELAYMSG #c al/discord :\x01ACTION waves\x01");
    seen.push(...await bo.until(":ann!* PRIVMSG #c :<al/discord> hello"));
    await bo.gets(":ann!* PRIVMSG #c :\x01ACTION <al/discord> waves\x01");
    seen.push(...await bo.does("WHOIS ann", "METADATA ann LIST", "TOPIC #c", "ISUPPORT"));
    assert.doesNotMatch(seen.join("\n"), /hush|UTF8ONLY|draft\/ICON/);

    await bo.send("PRIVMSG #c :caf\xe9");
    await ann.until(`:bo!* PRIVMSG #c :${MENDED}`);
    await ann.does("WHOIS bo").until(`311 ann bo * :${MENDED}`);
    await ann.drain();
    assert.deepEqual(await ann.does("METADATA bo LIST"), []);
    await ann.does("METADATA #c LIST").gets("761 ann #c url * :hush2");
  });
}
