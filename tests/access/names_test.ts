import assert from "node:assert/strict";
import { SERVICE_NAMES } from "../../src/protocol/service_names.ts";
import {
  addAccount,
  loggedIn,
  runDenircd,
  saslClient,
  startWithAccounts,
  tryPlain,
  withAccounts,
} from "../accounts/support.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";

Deno.test("with accounts on, nobody takes or registers the name of a service", async () => {
  await using server = await startWithAccounts();
  const [oper, early] = [await server.operator("oper"), await server.connect()];
  for (const name of SERVICE_NAMES) {
    await oper.does(`NICK ${name.toUpperCase()}`).gets("432 oper * :*forbidden*");
    await early.does(`NICK ${name}`).gets("432 * :*forbidden*");
  }
  const added = await runDenircd(["account", "add", "chanserv", "-f", server.configPath], "sesame");
  assert.match(added, /^1 .*name of a service/);
});

Deno.test("an account that has such a name logs in, under another nick", async () => {
  await using server = await startWithAccounts();
  await server.daemon.accounts.create("helpserv", "HelpServ", "sesame");
  const owner = await loggedIn(server, "helper", "HelpServ");
  await owner.does("WHOIS helper").until("330 helper helper HelpServ :*");
  await owner.drain();
  await owner.does("NICK HelpServ").gets("432 *");
});

Deno.test("a user of another server who has such a nick is sent nothing", async () => {
  await using server = await startWithAccounts(serverBlock("one.test"));
  await using peer = await linkPeer(server.port, "one.test");
  await peer.does("NICK MemoServ 1 eve h 1 + :Eve");
  const ann = await server.user("ann");
  await peer.drain();
  await ann.does("PRIVMSG MemoServ,eve%h :IDENTIFY sesame");
  await peer.getsNothing();
});

Deno.test("a reload that turns accounts on takes these nicks from their holders", async () => {
  await using server = await startServer(withAccounts("Enabled = no"));
  const [holder, early] = [await server.user("NickServ"), await server.connect()];
  await early.does("NICK ChanServ", "MOTD").gets("451 *");
  await server.reload(withAccounts());
  await holder.until(":NickServ!* NICK :Guest*");
  await early.does("USER e 0 * :E").gets("432 * ChanServ :*");
});

Deno.test("a holder who loses such a nick gets a guest's nick that fits MaxNickLength", async () => {
  const shortNicks = "[Limits]\nMaxNickLength = 5\n";
  await using server = await startServer(shortNicks);
  const holder = await server.user("Memo");
  await server.reload(shortNicks + serverBlock("services.test", "ServiceMask = Memo"));
  await holder.until(":Memo!* NICK :G*");
});

Deno.test("a banned client makes no account while it connects", async () => {
  const ban = (mask) => `RegisterBeforeConnect = yes\n[Ban]\nMask = ${mask}`;
  await using server = await startWithAccounts(ban("192.0.2.0/24"));
  const register = async (nick) => {
    const client = await server.connect();
    await client.send("CAP REQ sasl", `NICK ${nick}`, `USER ${nick} 0 * :x`, "REGISTER * * sesame");
    return (await client.until("*REGISTER *")).at(-1);
  };
  assert.match(await register("ann"), /REGISTER SUCCESS/);
  for (const mask of ["127.0.0.0/8", "*!~eve@*"]) {
    await server.reload(withAccounts(ban(mask)));
    assert.match(await register(mask[0] === "*" ? "eve" : "bob"), /COMPLETE_CONNECTION_REQUIRED/);
  }
});

Deno.test("a nick that MONITOR shows as free is refused with FAIL, never with 433", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const plain = await server.user("plain");
  await plain.does("MONITOR + ann", "NICK ann")
    .gets(
      "731 plain :ann",
      "FAIL NICK NICKNAME_RESERVED ann :*",
      "NOTICE plain :*ann is reserved*",
    );
  const modern = await server.user("modern", { capabilities: ["standard-replies"] });
  await modern.does("NICK ann").gets("FAIL NICK NICKNAME_RESERVED ann :*");
  await modern.getsNothing();

  await (await server.connect()).does("NICK held", "MOTD").gets("451 *");
  await modern.does("MONITOR + held", "NICK held")
    .gets("731 modern :held", "FAIL NICK NICKNAME_RESERVED held :*");
});

Deno.test("a banned address learns nothing about a password, by SASL or by PASS", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "alice");
  await server.reload(withAccounts("[Ban]\nMask = eve!*@127.0.0.1\n[Ban]\nMask = *!~*@*"));
  assert.match(await tryPlain(await saslClient(server), "alice", "sesame"), / 900 /);

  await server.reload(withAccounts("[Ban]\nMask = *!*@127.0.0.0/8\nReason = Spam"));
  for (const password of ["sesame", "wrong"]) {
    assert.match(await tryPlain(await saslClient(server), "alice", password), / 904 .*banned/);
    const client = await server.connect();
    await client.send(`PASS alice:${password}`, "NICK guest", "USER guest 0 * :Guest");
    assert.match((await client.isClosed()).join("\n"), /^ERROR .*"Spam" \(K-Line\)/);
  }
});

Deno.test("a banned client learns nothing about the server's password", async () => {
  await using server = await startServer("[Global]\nPassword = sesame\n[Ban]\nMask = *!~eve@127.*");
  for (const password of ["sesame", "wrong"]) {
    const client = await server.connect();
    await client.send(`PASS ${password}`, "NICK guest", "USER eve 0 * :Guest");
    assert.match((await client.isClosed()).join("\n"), /^ERROR .*\(K-Line\)/);
  }
  await server.user("alice", { password: "sesame" });
});
