import assert from "node:assert/strict";
import { createChannel } from "../../src/state/channel.ts";
import {
  addAccount,
  loggedIn,
  QUICK_HASH,
  restart,
  runDenircd,
  startWithAccounts,
  withAccounts,
} from "../accounts/support.ts";
import { named, reach } from "../link/network.ts";
import { changeProfile } from "../support/change_profile.ts";
import { dialling, linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { eventually } from "../support/waiting.ts";

const OVERRIDE = "[Options]\nOperCanUseMode = yes\n";

/** Whether whoever has the account alice now gets into #c. */
async function admitsAlice(server) {
  const alice = await loggedIn(server, "alice");
  const lines = await alice.does("JOIN #c");
  await alice.does("QUIT").until("ERROR *");
  return lines.some((line) => line.includes(" 366 "));
}

async function inviteList(client) {
  const lines = await client.does("MODE #c I");
  return lines.filter((line) => line.includes(" 346 ")).map((line) => line.split(" ")[4]);
}

async function deleteAlice({ daemon: { accounts } }) {
  await accounts.remove(accounts.knownOwnerOf("alice"));
}

async function deleteAliceByCommand(server) {
  const result = await runDenircd(["account", "remove", "alice", "-f", server.configPath]);
  assert.equal(result, "0 Removed the account alice");
}

Deno.test("clients see and remove an entry by its name, and can't choose its id", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "alice");
  await addAccount(server, "bob");
  const [op] = await server.joined("#c", "op");
  await op.does("MODE #c +I a:Alice", "MODE #c +i").gets("MODE #c +I a:Alice", "MODE #c +i");
  await op.does("MODE #c +I a:alice").getsNothing();
  assert.deepEqual(await inviteList(op), ["a:Alice"]);
  assert(await admitsAlice(server));
  await op.does("MODE #c -I a:alice").until("MODE #c -I a:Alice");

  const { accounts } = server.daemon;
  await op.does(`MODE #c +I a:bob/${accounts.realm}.${accounts.knownOwnerOf("alice")}`);
  assert(!await admitsAlice(server));
});

Deno.test("entries go with their account, even one that was made after them", async () => {
  await using server = await startWithAccounts();
  const [op] = await server.joined("#c", "op");
  await op.does("MODE #c +iI a:alice", "MODE #c +I a:bo*");
  await addAccount(server, "alice");
  await op.does("MODE #c +b m:a:alice");
  assert(await admitsAlice(server));
  await op.drain();
  await deleteAlice(server);
  await op.gets(":irc.test MODE #c -b m:a:alice", ":irc.test MODE #c -I a:alice");
  await addAccount(server, "alice");
  assert(!await admitsAlice(server));
  assert.deepEqual(await inviteList(op), ["a:bo*"]);
});

Deno.test("a stored entry outlasts a restart, but not a deletion while the server is down", async () => {
  await using server = await startWithAccounts(OVERRIDE);
  await addAccount(server, "alice");
  await (await server.operator("op")).does("JOIN #c", "MODE #c +PiI a:alice");
  await restart(server, OVERRIDE);
  assert(await admitsAlice(server));
  await server.stop();
  await deleteAliceByCommand(server);
  await server.start(withAccounts(OVERRIDE), QUICK_HASH);
  await addAccount(server, "alice");
  assert(!await admitsAlice(server));
  assert.deepEqual(await inviteList(await server.operator("op")), []);
});

for (const isDeleted of [false, true]) {
  Deno.test(`an entry stored without an id ${isDeleted ? "goes too" : "still works"}`, async () => {
    await using server = await startWithAccounts(OVERRIDE);
    await addAccount(server, "alice");
    const lists = { b: [], e: [], I: [{ text: "a:alice", setter: "ann", time: 5000 }] };
    server.daemon.store.channels.save({
      ...createChannel("#c", "Pi", { time: 1, id: "a" }),
      lists,
    });
    await server.stop();
    if (isDeleted) await deleteAliceByCommand(server);
    await server.start(withAccounts(OVERRIDE), QUICK_HASH);
    if (isDeleted) await addAccount(server, "alice");
    assert.equal(await admitsAlice(server), !isDeleted);
    const first = isDeleted ? "347 *" : "346 op #c a:alice ann *5";
    await (await server.operator("op")).does("MODE #c I").gets(first);
  });
}

Deno.test("a [Channel]'s entry doesn't pass to the next holder of the name", async () => {
  const block = `${OVERRIDE}[Channel]\nName = #c\nModes = +i\n`;
  const withEntry = `${block}Modes = +I a:alice`;
  await using server = await startWithAccounts(withEntry);
  await addAccount(server, "alice");
  await restart(server, withEntry);
  assert(await admitsAlice(server));
  await deleteAlice(server);
  await addAccount(server, "alice");
  await restart(server, withEntry);
  assert(!await admitsAlice(server));

  const op = await server.operator("op");
  await op.does("MODE #c +I a:alice");
  assert(await admitsAlice(server));
  assert.deepEqual(await inviteList(op), ["a:alice"]);
  await server.reload(withAccounts(block));
  assert.deepEqual(await inviteList(op), []);
});

Deno.test("an entry doesn't admit the namesake from another server's database", async () => {
  await using a = await startWithAccounts(named("a.test", serverBlock("b.test")));
  await using b = await startWithAccounts(named("b.test", serverBlock("a.test", dialling(a.port))));
  const op = await a.user("op");
  await reach(op, "b.test");
  for (const server of [a, b]) await server.daemon.accounts.create("alice", "alice", "sesame");
  await op.does("JOIN #c", "MODE #c +iI a:alice");
  await reach(op, "b.test");
  assert(!await admitsAlice(b));
  await deleteAlice(b);
  await reach(op, "b.test");
  assert(await admitsAlice(a));
});

Deno.test("an entry that a link brings back after its account's deletion is removed again", async () => {
  await using server = await startWithAccounts(serverBlock("one.test"));
  await addAccount(server, "alice");
  await using peer = await linkPeer(server.port, "one.test");
  const [op] = await server.joined("#c", "op");
  await op.does("MODE #c +iI a:alice");
  const entry = (await peer.until("*MODE #c +I *")).at(-1).match(/a:alice\S*/)[0];
  await deleteAlice(server);
  await addAccount(server, "alice");
  await peer.does(`:one.test MODE #c +I ${entry}!*@*`);
  assert(!await admitsAlice(server));
  await eventually(async () => assert.deepEqual(await inviteList(op), []));
});

Deno.test("an account name that nobody vouches for matches no entry", async () => {
  await using server = await startWithAccounts(serverBlock("one.test"));
  await using peer = await linkPeer(server.port, "one.test");
  const [op, eve] = await server.users("op", "eve");
  await op.does("JOIN #c", "MODE #c +iII a:alice a:*");
  await peer.does(":one.test METADATA eve accountname :alice");
  await eve.does("JOIN #c").until("473 eve #c :*");
});

Deno.test("an invitation that precedes its account is bound to it, and a ban is not", async () => {
  await using server = await startWithAccounts();
  const [op] = await server.joined("#c", "op");
  await op.does("MODE #c +iI a:alice", "MODE #c +b m:a:alice");
  await addAccount(server, "alice");
  await op.drain();
  const stranger = await server.user("stranger");
  changeProfile(server, "stranger", { account: "alice", accountId: "of-another-database" });
  await stranger.does("JOIN #c").until("473 *");
  assert(await admitsAlice(server));
  await op.does("MODE #c -i");
  await stranger.does("JOIN #c", "PRIVMSG #c :hi").until("404 *");
});

Deno.test("an invitation that waits for its account admits nobody from another database", async () => {
  const block = "[Channel]\nName = #d\nModes = +iI a:alice\n";
  await using a = await startWithAccounts(named("a.test", serverBlock("b.test") + block));
  await using b = await startWithAccounts(named("b.test", serverBlock("a.test", dialling(a.port))));
  const op = await a.user("op");
  await reach(op, "b.test");
  await op.does("JOIN #c", "MODE #c +iI a:alice");
  await reach(op, "b.test");
  await b.daemon.accounts.create("alice", "alice", "sesame");
  const namesake = await loggedIn(b, "namesake", "alice");
  await namesake.does("JOIN #c,#d").gets("473 * #c *", "473 * #d *");
  await a.daemon.accounts.create("alice", "alice", "sesame");
  const alice = await loggedIn(a, "alice");
  for (const channel of ["#c", "#d"]) await alice.does(`JOIN ${channel}`).until("366 *");
});

Deno.test("an invitation waits for an account that is made while the server is down", async () => {
  await using server = await startWithAccounts(OVERRIDE);
  await (await server.operator("op")).does("JOIN #c", "MODE #c +PiI a:alice");
  await restart(server, OVERRIDE);
  assert.deepEqual(await inviteList(await server.operator("op")), ["a:alice"]);
  await server.stop();
  const added = await runDenircd(["account", "add", "alice", "-f", server.configPath], "sesame\n");
  assert.match(added, /^0 /);
  await server.start(withAccounts(OVERRIDE), QUICK_HASH);
  assert(await admitsAlice(server));
});

Deno.test("an invitation from an ngIRCd is bound as it arrives, and a ban is not", async () => {
  await using server = await startWithAccounts(serverBlock("one.test"));
  await addAccount(server, "alice");
  await using peer = await linkPeer(server.port, "one.test");
  await server.joined("#c", "op");
  await peer.does(":one.test MODE #c +iIb a:alice!*@* m:a:alice!*@*");
  const stranger = await server.user("stranger");
  changeProfile(server, "stranger", { account: "alice", accountId: "of-another-database" });
  await stranger.does("JOIN #c").until("473 *");
  assert(await admitsAlice(server));
  await peer.does(":one.test MODE #c -i");
  await stranger.does("JOIN #c", "PRIVMSG #c :hi").until("404 *");
});
