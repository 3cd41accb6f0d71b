import assert from "node:assert/strict";
import { addAccount, loggedIn, startWithAccounts } from "../accounts/support.ts";
import { eventually } from "../support/waiting.ts";
import { startLimnoria } from "./support/limnoria.ts";
import { tempFolder } from "./support/peer.ts";

const isLoggedIn = (watcher, nick) =>
  eventually(async () => assert.match(`${await watcher.does(`WHOIS ${nick}`)}`, / 330 /));

for (const hasGhost of [false, true]) {
  Deno.test(`Limnoria identifies and gets its nick${hasGhost ? " from a ghost" : ""}`, async () => {
    await using server = await startWithAccounts();
    await using folder = await tempFolder();
    await addAccount(server, "bot");
    const ghost = hasGhost && await loggedIn(server, "bot");
    await using bot = await startLimnoria(folder.path, server.port, "bot", "sesame");
    if (ghost) await ghost.until("ERROR *GHOST command*");
    await bot.logged(/Sending identify \(current nick: bot\).*"Password accepted"/s);
    await isLoggedIn(await server.user("watcher"), "bot");
    assert.doesNotMatch(bot.output, /Password Incorrect/);
  });
}
