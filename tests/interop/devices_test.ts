import assert from "node:assert/strict";
import { ALL_ON, userOf, withPresence } from "../presence/support.ts";
import { QUICK_HASH } from "../accounts/support.ts";
import { startServer } from "../support/server.ts";
import { eventually, until } from "../support/waiting.ts";
import { Peer, requirePeer, tempFolder } from "./support/peer.ts";
import { shows } from "./support/weechat.ts";

function startWeechat(folder, port) {
  const login = "-sasl_mechanism=scram-sha-256 -sasl_username=ann@weechat -sasl_password=sesame";
  const commands = [
    "/set logger.file.flush_delay 0",
    "/set irc.server_default.autoreconnect_delay 1",
    "/set irc.server_default.autoreconnect_delay_growing 1",
    // WeeChat 4 renamed its "ssl" options to "tls", and ignores the one that it doesn't know.
    `/server add test 127.0.0.1/${port} -nossl -notls -nicks=ann -autojoin=#c ${login}`,
    "/connect test",
  ];
  const args = ["--dir", folder, "--plugins", "irc,logger", "--run-command", commands.join(";")];
  return new Peer(requirePeer("weechat-headless"), args, { env: { LC_ALL: "C.UTF-8" } });
}

/** irssi logs each channel and query to a file in `folder`. `typed` runs once it is connected. */
async function startIrssi(folder, port, typed = "") {
  const login = 'sasl_mechanism = "PLAIN"; sasl_username = "ann@irssi"; sasl_password = "sesame";';
  await Deno.writeTextFile(
    `${folder}/config`,
    `servers = ({ address = "127.0.0.1"; port = ${port}; chatnet = "test"; autoconnect = "yes"; });
    chatnets = { test = { type = "IRC"; ${login} autosendcmd = "${typed}"; }; };
    settings = {
      core = { nick = "ann"; user_name = "ann"; real_name = "Ann"; };
      "irc/core" = { cmd_queue_speed = "0"; };
      "fe-common/core" = { autolog = "yes"; autolog_path = "${folder}/$0.log"; };
    };`,
  );
  // `script` gives irssi the terminal that it insists on.
  const command = `exec ${requirePeer("irssi")} --home=${folder}`;
  return new Peer(requirePeer("script"), ["-qec", command, "/dev/null"], {
    env: { TERM: "xterm" },
    stdin: "piped",
  });
}

/** The texts of the messages in one of irssi's logs, without the time that a replay adds. */
async function irssiRead(folder, name) {
  const log = await Deno.readTextFile(`${folder}/${name}.log`).catch(() => "");
  return [...log.matchAll(/^\S+ <.?\w+> (?:\[[\d: -]+\] )?(.*)$/gm)].map(([, text]) => text);
}

Deno.test("WeeChat and irssi share a nick, and irssi returns to exactly what it missed", async () => {
  await using server = await startServer(withPresence(ALL_ON), QUICK_HASH);
  await server.daemon.accounts.create("ann", "ann", "sesame");
  const devices = (count) =>
    until(() =>
      server.daemon.sessions.of(userOf(server, "ann")?.id).filter((it) => !it.catchingUp).length ===
        count
    );
  let [friend] = await server.joined("#c", "friend");
  await using weechatHome = await tempFolder();
  await using irssiHome = await tempFolder();
  await using _weechat = startWeechat(weechatHome.path, server.port);
  await friend.gets(":ann!* JOIN :#c");
  {
    await using _irssi = await startIrssi(
      irssiHome.path,
      server.port,
      "/quote PRIVMSG friend :from irssi",
    );
    await friend.gets(":ann!* PRIVMSG friend :from irssi");
    await shows(weechatHome.path, /ann\tfrom irssi/, "test.friend");
    await friend.does("PRIVMSG #c :seen by both").getsNothing();
    await eventually(async () =>
      assert.deepEqual(await irssiRead(irssiHome.path, "#c"), ["seen by both"])
    );
  }
  await devices(1);
  await friend.does("PRIVMSG #c :before the restart", "PRIVMSG ann :in private").getsNothing();
  await shows(weechatHome.path, /in private/, "test.friend");

  await server.stop();
  await server.start(withPresence(ALL_ON), QUICK_HASH);
  [friend] = await server.joined("#c", "friend");
  await friend.does("PRIVMSG #c :after the restart");
  await using _irssi = await startIrssi(irssiHome.path, server.port);
  await devices(2);
  await friend.does("PRIVMSG #c :the end");

  const all = ["seen by both", "before the restart", "after the restart", "the end"];
  await eventually(async () => assert.deepEqual(await irssiRead(irssiHome.path, "#c"), all));
  assert.deepEqual(await irssiRead(irssiHome.path, "friend"), ["in private"]);
  const { input: log } = await shows(weechatHome.path, /the end/);
  assert.deepEqual([...log.matchAll(/friend\t(.*)/g)].map(([, text]) => text), all);
});
