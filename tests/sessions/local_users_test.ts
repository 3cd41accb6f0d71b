import assert from "node:assert/strict";
import { attach } from "../../src/sessions/attach.ts";
import { findUser } from "../../src/state/network.ts";
import { addAccount, loggedIn, startWithAccounts } from "../accounts/support.ts";
import { startServer } from "../support/server.ts";

const userOf = (server, nick) => findUser(server.daemon.live.network(), nick);

/** A further connection of a user, attached as a feature would do it. */
async function secondSession(server, nick, capabilities = "batch") {
  const client = await server.connect();
  await client.does(`CAP REQ :${capabilities}`).gets("CAP * ACK *");
  const [session] = server.daemon.sessions.connecting;
  attach(server.daemon, session, userOf(server, nick));
  return client;
}

/** Leaves a user in the network with no connection. */
async function detached(server, client) {
  server.daemon.sessions.byUser.get(userOf(server, client.nick).id).staysOnline = true;
  await client.does("QUIT").until("ERROR *");
}

Deno.test("each session hears the channel, and only the acting one is spared its message", async () => {
  await using server = await startServer();
  const [laptop, bob] = await server.joined("#c", "ann", "bob");
  const phone = await secondSession(server, "ann", "server-time");
  await bob.getsNothing();
  await laptop.does("PRIVMSG #c :hello").getsNothing();
  await phone.gets("@time=* :ann!* PRIVMSG #c :hello");
  await bob.does("PRIVMSG ann :private");
  await laptop.gets(":bob!* PRIVMSG ann :private");
  await phone.gets("@time=* :bob!* PRIVMSG ann :private");
  await phone.does("JOIN #new").gets("JOIN :#new", "353 *", "366 *");
  await laptop.gets("JOIN :#new", "353 *", "366 *");
});

Deno.test("replies, labels, echoes and the MONITOR list belong to one session", async () => {
  await using server = await startServer();
  const [laptop] = await server.joined("#c", "ann");
  const phone = await secondSession(server, "ann", "batch labeled-response echo-message");
  await phone.does("@label=a PRIVMSG #c :one").gets("@label=a :ann!* PRIVMSG #c :one");
  await laptop.gets(":ann!* PRIVMSG #c :one");
  await phone.does("MONITOR + bob").gets("731 ann :bob");
  await server.user("bob");
  await phone.gets("730 ann :bob!*");
  await laptop.getsNothing();
});

Deno.test("a user quits with their last session, and a KILL ends all of them", async () => {
  await using server = await startServer();
  const [laptop, bob, op] = await server.joined("#c", "ann", "bob", await server.operator("op"));
  const phone = await secondSession(server, "ann");
  await laptop.does("QUIT :first").until("ERROR *");
  await bob.does("PRIVMSG #c :still there?").getsNothing();
  await phone.gets("PRIVMSG #c :still there?");
  await phone.send("QUIT :last");
  await bob.gets(':ann!* QUIT :"last"');
  const tablet = await secondSession(server, "bob");
  await op.does("KILL bob :Out");
  for (const client of [bob, tablet]) assert.match((await client.isClosed()).at(-1), /KILLed/);
});

Deno.test("a user without a session stays in their channels, until a ban reaches them", async () => {
  await using server = await startServer();
  const [ann, op] = await server.joined("#c", "ann", await server.operator("op"));
  await detached(server, ann);
  await op.does("PRIVMSG ann :hello", "NAMES #c").gets(
    "301 op ann :Not connected",
    "353 op = #c :*@ann*",
    "366 *",
  );
  await op.does("KLINE ann!*@* 0 :Gone").gets(":ann!* QUIT :K-Line *");
  assert.equal(server.daemon.sessions.byUser.size, 1);
});

Deno.test("a ban on the address of a further session ends that session alone", async () => {
  await using server = await startServer();
  const [laptop, op] = [await server.user("ann"), await server.operator("op")];
  const phone = await secondSession(server, "ann");
  const { sessions } = server.daemon;
  sessions.of(userOf(server, "ann").id)[1].hosts = { host: "127.0.0.2", address: "127.0.0.2" };
  await op.does("KLINE 127.0.0.2 0 :Not from there");
  assert.match((await phone.isClosed()).at(-1), /Not from there/);
  await laptop.getsNothing();
});

Deno.test("deleting an account logs out a user who has no session", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  await detached(server, await loggedIn(server, "ann"));
  const other = await loggedIn(server, "other", "ann");
  await other.does("ACCOUNT DELETE sesame").until("NOTICE * :Account deleted");
  assert.equal(userOf(server, "ann").account, undefined);
});
