import assert from "node:assert/strict";
import { addAccount, loggedIn, startWithAccounts } from "../accounts/support.ts";
import { eventually } from "../support/waiting.ts";
import { startLimnoria } from "./support/limnoria.ts";
import { Peer, requirePeer, tempFolder } from "./support/peer.ts";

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

/** Runs irssi as `ann` until it has shown a text. It sends `command` once it is connected. */
async function irssiShows(server, command, text) {
  await using home = await tempFolder({
    config:
      `servers = ({ address = "127.0.0.1"; port = ${server.port}; chatnet = "t"; autoconnect = "yes"; });
      chatnets = { t = { type = "IRC"; autosendcmd = "${command}"; }; };
      settings = { core = { nick = "ann"; user_name = "ann"; real_name = "ann"; }; };`,
  });
  // `script` gives irssi the terminal that it insists on.
  const line = `stty cols 200 rows 100; exec ${requirePeer("irssi")} --home=${home.path}`;
  await using irssi = new Peer(requirePeer("script"), ["-qec", line, "/dev/null"], {
    env: { TERM: "xterm" },
    stdin: "piped",
  });
  await irssi.logged(text);
}

Deno.test("irssi registers, and returns by IDENTIFY", async () => {
  await using server = await startWithAccounts();
  const watcher = await server.user("watcher");
  await watcher.does("MONITOR + ann");
  await irssiShows(server, "/quote PRIVMSG NickServ :REGISTER sesame", /Account registered/);
  await watcher.gets("730 * :ann!*", "731 * :ann");
  await irssiShows(server, "/quote NS IDENTIFY sesame", /Password accepted/);
  await watcher.gets("730 * :ann!*");
});
