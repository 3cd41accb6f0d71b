import { addAccount, startWithAccounts } from "../accounts/support.ts";
import { Peer, requirePeer } from "./support/peer.ts";
import { shows } from "./support/weechat.ts";

Deno.test("irssi shows why a reserved nick is refused", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  await Deno.writeTextFile(
    `${server.folder}/config`,
    `servers = ({ address = "127.0.0.1"; port = ${server.port}; chatnet = "t"; autoconnect = "yes"; });
    chatnets = { t = { type = "IRC"; autosendcmd = "/nick ann"; }; };
    settings = { core = { nick = "irssi"; user_name = "irssi"; real_name = "irssi"; }; };`,
  );
  // `script` gives irssi the terminal that it insists on.
  const command = `stty cols 200 rows 100; exec ${requirePeer("irssi")} --home=${server.folder}`;
  await using irssi = new Peer(requirePeer("script"), ["-qec", command, "/dev/null"], {
    env: { TERM: "xterm" },
    stdin: "piped",
  });
  await irssi.logged(/The nick ann is reserved for its account/);
});

Deno.test("WeeChat shows why a reserved nick is refused", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const commands = [
    "/set logger.file.flush_delay 0",
    `/server add test 127.0.0.1/${server.port} -nossl -notls -nicks=wee -username=wee`,
    '/set irc.server.test.command "/nick ann"',
    "/connect test",
  ];
  const args = ["--dir", server.folder, "--plugins", "irc,logger", "-r", commands.join(";")];
  await using _weechat = new Peer(requirePeer("weechat-headless"), args);
  await shows(server.folder, /The nick ann is reserved for its account/, "server.test");
});
