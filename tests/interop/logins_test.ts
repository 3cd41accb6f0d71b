import assert from "node:assert/strict";
import { fromText } from "../../src/protocol/bytes.ts";
import { addAccount, saslClient, startWithAccounts, tryPlain } from "../accounts/support.ts";
import { ALICE_SERVICE, pamFolder } from "../host/pam_folder.ts";
import { stage } from "../process/daemon_process.ts";
import { startServer } from "../support/server.ts";
import { executable } from "./support/executable.ts";
import { requirePeer } from "./support/peer.ts";

const PAM_PASSWORD = fromText("sésame");

Deno.test("WeeChat logs in with SCRAM-SHA-256, and gets its reserved nick", async () => {
  await using it = await stage(
    "[Storage]\nDatabase = FOLDER/denircd.db\n[Accounts]\nEnabled = yes",
  );
  await it.start([await executable()]);
  await addAccount(it, "wee");
  const friend = await it.user("friend");
  await friend.does("CAP REQ extended-join", "JOIN #c");
  const sasl = "-sasl_mechanism=scram-sha-256 -sasl_username=wee -sasl_password=sesame";
  const commands = [
    // WeeChat 4 would use TLS by default, and WeeChat 3 doesn't know the option.
    "/set irc.server_default.tls off",
    `/server add test 127.0.0.1/${it.port} -nicks=wee -autojoin=#c ${sasl}`,
    "/connect test",
  ];
  const options = ["--dir", `${it.folder}/weechat`, "--plugins", "irc"];
  it.spawn([requirePeer("weechat-headless"), ...options, "--run-command", commands.join(";")]);
  await friend.gets(":wee!* JOIN #c wee :*");
});

Deno.test("SASL PLAIN satisfies PAM, without built-in accounts", async () => {
  await using folder = await pamFolder(ALICE_SERVICE);
  await using server = await startServer("[Options]\nPAM = yes", { pamConfigDir: folder.path });
  const client = await saslClient(server);
  assert.match(await tryPlain(client, "alice", "wrong"), / 904 /);
  assert.match(await tryPlain(client, "alice", PAM_PASSWORD), / 900 .* alice :/);
  await client.does("CAP END", "NICK a", "USER alice 0 * :A").gets("903 *", "001 *a!alice@*");
});

Deno.test("PAM can't log in to the name of a built-in account", async () => {
  await using folder = await pamFolder(ALICE_SERVICE);
  const settings = "[Options]\nPAM = yes\nPAMIsOptional = yes";
  await using server = await startWithAccounts(settings, { pamConfigDir: folder.path });
  assert.match(await tryPlain(await saslClient(server), "alice", PAM_PASSWORD), / 900 /);
  await addAccount(server, "alice");
  assert.match(await tryPlain(await saslClient(server), "alice", PAM_PASSWORD), / 904 /);
  assert.match(await tryPlain(await saslClient(server), "alice", "sesame"), / 900 /);
});
