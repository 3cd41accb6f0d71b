import assert from "node:assert/strict";
import { MAX_ACCEPTED, MAX_PAST_LIMIT } from "../../src/features/caller_id/accept_lists.ts";
import { addAccount, loggedIn, restart, startWithAccounts } from "../accounts/support.ts";
import { reach, startChain } from "../link/network.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";

const settingsOf = async (server, name) => [...(await server.daemon.accounts.find(name)).settings];

Deno.test("mode g refuses messages and invitations, and says once who is calling", async () => {
  await using server = await startServer();
  const al = await server.connect();
  assert.match((await al.register("al")).join(" "), / CALLERID=g /);
  const bo = await server.user("bo", { capabilities: ["message-tags"] });
  await al.does("MODE al +g").gets("MODE al *+g");
  await bo.does("@+typing=active TAGMSG al").gets("716 bo al :*");
  await bo.does("PRIVMSG al :hi").gets("716 bo al :*", "717 bo al :*");
  await bo.does("NOTICE al :hi", "INVITE al #c", "PRIVMSG al!~al@* :hi");
  await al.gets("718 al bo ~bo@* :*");
  await al.does("INVITE").gets("337 *");
  await (await server.operator("op")).does("PRIVMSG al :staff");
  await al.does("PRIVMSG al :note").gets("PRIVMSG al :staff", "PRIVMSG al :note");

  await al.does("ACCEPT bo,nobody,-op", "ACCEPT bo").gets("401 *", "458 al op *", "457 al bo *");
  await bo.does("NICK bob", "PRIVMSG al :again");
  await al.does("ACCEPT *").gets("PRIVMSG al :again", "281 al bob", "282 *");
  await al.does("ACCEPT -bob").getsNothing();
  await bo.does("PRIVMSG al :hi").gets("716 *");
});

Deno.test("writing to a guest accepts them, but not the next holder of the nick", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  await al.does("MODE al +g");
  await bo.does("MODE bo +g");
  await al.does("PRIVMSG bo :hi").gets("716 *", "717 *");
  await bo.does("PRIVMSG al :yes?", "QUIT").until("ERROR *");
  await al.gets("PRIVMSG al :yes?");
  await (await server.user("bo")).does("PRIVMSG al :me again").gets("716 *");
  await al.does("ACCEPT *").gets("718 *", "282 *");
});

Deno.test("an account keeps its mode and list, and an entry goes with its account", async () => {
  await using server = await startWithAccounts();
  for (const name of ["alice", "bob"]) await addAccount(server, name);
  await (await loggedIn(server, "alice")).does("MODE alice +g", "ACCEPT bob");
  await restart(server);
  const alice = await loggedIn(server, "alice");
  await alice.until("MODE alice *+g");
  const bob = await loggedIn(server, "robert", "bob");
  await bob.does("PRIVMSG alice :hi");
  await alice.does("ACCEPT *").gets("PRIVMSG alice :hi", "281 alice bob", "282 *");

  await bob.does("ACCOUNT DELETE sesame", "QUIT").until("ERROR *");
  assert.deepEqual(await settingsOf(server, "alice"), [["callerid", "on"]]);
  await addAccount(server, "bob");
  await (await loggedIn(server, "bob")).does("PRIVMSG alice :hi").until("716 *");
  await alice.does("ACCEPT *").gets("718 *", "282 *");
});

Deno.test("mode g holds for messages to an account that is offline", async () => {
  await using server = await startWithAccounts("OfflineMessages = yes\n[History]\nEnabled = yes");
  for (const name of ["alice", "bob"]) await addAccount(server, name);
  const alice = await loggedIn(server, "alice");
  await alice.does("MODE alice +g", "PRIVMSG bob :write back", "QUIT").until("ERROR *");
  await eventually(async () => assert.equal((await settingsOf(server, "alice")).length, 2));
  await (await server.user("guest")).does("PRIVMSG alice :spam").gets("716 guest alice *");
  await (await loggedIn(server, "bob")).does("PRIVMSG alice :hi").until("NOTICE *next login");
});

Deno.test("mode g holds against the users of another server", async () => {
  await using chain = await startChain(2);
  const [al, far] = [await chain[0].user("al"), await chain[1].user("far")];
  await al.does("MODE al +g");
  await reach(far, "a.test");
  await far.does("PRIVMSG al :hi").gets(":a.test 716 far al *", ":a.test 717 far al *");
  await far.does("NOTICE al :hi", "INVITE al #c").gets("716 *");
  await al.does("ACCEPT far").gets("718 al far *");
  await al.getsNothing();
  await far.does("PRIVMSG al :thanks");
  await al.gets("PRIVMSG al :thanks");
});

Deno.test("with a full list, the latest of those to whom one writes can still answer", async () => {
  await using server = await startServer(serverBlock("one.test"));
  const al = await server.user("al");
  await using peer = await linkPeer(server.port, "one.test");
  const nicks = Array.from({ length: MAX_ACCEPTED + MAX_PAST_LIMIT + 1 }, (_, at) => `u${at}`);
  for (const nick of nicks) await peer.introduce(nick);
  await al.does("MODE al +g", ...nicks.map((nick) => `PRIVMSG ${nick} :hi`)).gets("MODE al *+g");
  await al.does(`ACCEPT u${MAX_ACCEPTED}`).gets("456 *");
  await peer.does(...[0, MAX_ACCEPTED, nicks.length - 1].map((at) => `:u${at} PRIVMSG al :${at}`));
  await al.gets("PRIVMSG al :0", `718 al u${MAX_ACCEPTED} *`, `PRIVMSG al :${nicks.length - 1}`);
});
