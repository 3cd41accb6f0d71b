import assert from "node:assert/strict";
import { RegisteredChannels } from "../../src/features/registry/channels/registered_channels.ts";
import { StoreError } from "../../src/store/store_error.ts";
import { loggedIn, restart, runDenircd, startWithAccounts } from "../accounts/support.ts";
import { eventually } from "../support/waiting.ts";
import { addAccounts, ask, ranksIn, startRegistered } from "./support.ts";

Deno.test("a registered channel outlasts emptiness and a restart", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  assert.equal(ranksIn(server), "ann:qo");
  await ann.does("TOPIC #c :kept", "MODE #c +mb eve", "CS AMODE #c +h bob", "PART #c");
  await restart(server);

  const dan = await server.user("dan");
  await dan.does("JOIN #c").gets("JOIN *", "332 dan #c :kept", "333 *", "353 * :dan", "366 *");
  await dan.does("MODE #c").gets("324 dan #c +rm", "329 *");
  await (await server.user("eve")).does("JOIN #c").gets("474 *");
  await server.joined("#c", await loggedIn(server, "ann"), await loggedIn(server, "bob"));
  assert.equal(ranksIn(server), "ann:q bob:h dan:");
});

Deno.test("REGISTER takes an operator of a free # channel, within the quota", async () => {
  const [started, ann] = await startRegistered("MaxChannels = 2");
  await using server = started;
  const [bob] = await server.joined("#c", await loggedIn(server, "bob"));
  assert.match(await ask(bob, "REGISTER #c"), /must be an operator/);
  assert.match(await ask(bob, "REGISTER #none"), /must be an operator/);
  assert.match(await ask(ann, "REGISTER #C"), /already registered/);
  await ann.does("JOIN &own,#two,#three");
  assert.match(await ask(ann, "REGISTER &own"), /begins with #/);
  assert.match(await ask(ann, "REGISTER #two"), /MODE #two \+r\n.*MODE #two \+q ann\n.*Registered/);
  assert.match(await ask(ann, "REGISTER #three"), /at most 2 channels/);
  await ann.does("CS UNREGISTER #two", "PART #two,#three");
  assert.deepEqual([ranksIn(server, "#two"), ranksIn(server, "#three")], [undefined, undefined]);
});

Deno.test("a kept rank comes at once, at a login and at a JOIN, and passes +i", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  const [bob, guest] = await server.joined("#c", await loggedIn(server, "bob"), "guest");
  await ann.does("CS AMODE #c +o bob", "CS AMODE #c v cat", "MODE #c +i");
  assert.equal(ranksIn(server), "ann:qo bob:o guest:");
  await ann.does("CS AMODE #c +h bob");
  await guest.does("NS IDENTIFY cat sesame");
  assert.equal(ranksIn(server), "ann:qo bob:h guest:v");
  await guest.does("NS LOGOUT");
  await bob.does("PART #c", "JOIN #c");
  assert.equal(ranksIn(server), "ann:qo bob:h guest:");
  assert.match(await ask(bob, "AMODE #c"), /\+q ann \(founder\)\n.*\+h bob\n.*\+v cat\n/);
  assert.match(await ask(bob, "AMODE #c -h bob"), /MODE #c -h bob/);
  await bob.does("PART #c", "JOIN #c").gets("PART *", "473 *");
});

Deno.test("OP, DEOP, INVITE and UNBAN act on the channel", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  const [bob] = await server.joined("#c", await loggedIn(server, "bob"), "dan");
  await ann.does("CS AMODE #c +o bob", "CS DEOP #c", "CS VOICE #c dan", "CS HALFOP #c dan");
  assert.equal(ranksIn(server), "ann: bob:o dan:hv");
  await ann.does("CS OP #c");
  await bob.does("CS DEOP #c ann");
  assert.equal(ranksIn(server), "ann:q bob:o dan:hv");

  await ann.does("MODE #c +bbb bob a:bob other", "KICK #c bob");
  assert.match(await ask(bob, "INVITE #c"), /^:ChanServ!\S+ INVITE bob #c\n[^\n]*Inviting/);
  await bob.does("JOIN #c", "PART #c").until("PART *");
  await bob.does("JOIN #c").gets("474 *");
  assert.match(await ask(bob, "UNBAN #c"), /unbanned from/);
  await ann.drain();
  await ann.does("MODE #c b").gets("367 ann #c other!*", "368 *");
});

Deno.test("to outsiders, a secret channel is one that isn't registered", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  await ann.does("MODE #c +sk secret", "CS AMODE #c +h cat");
  const [bob, cat] = [await loggedIn(server, "bob"), await loggedIn(server, "cat")];
  const lines = [
    "INFO #",
    "LIST #",
    "AMODE #",
    "OP #",
    "REGISTER #",
    "TRANSFER ACCEPT #",
    "DROP #",
  ];
  for (const line of lines) assert.equal(await ask(bob, `${line}c`), await ask(bob, `${line}x`));
  assert.match(await ask(cat, "INFO #c"), /Founder: ann.*Key: secret/s);
  assert.match(await ask(cat, "LIST"), /#c \+h/);
  await ann.does("MODE #c -s");
  assert.doesNotMatch(await ask(bob, "INFO #c"), /secret|isn't/);
});

Deno.test("a transfer waits for its receiver, and a takeover is logged", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  const [bob, cat] = [await loggedIn(server, "bob"), await loggedIn(server, "cat")];
  await server.joined("#c", bob, cat);
  await ann.does("CS AMODE #c +v bob", "CS TRANSFER #c cat", "CS TRANSFER #c bob");
  await bob.until("NOTICE bob :ann offers you #c*");
  assert.match(await ask(cat, "TRANSFER ACCEPT #c"), /not been offered/);
  assert.equal(ranksIn(server), "ann:qo bob:v cat:");
  await bob.does("CS TRANSFER ACCEPT #c");
  assert.equal(ranksIn(server), "ann:o bob:q cat:");

  await (await server.operator("boss")).does("CS TAKEOVER #c cat");
  assert.equal(ranksIn(server), "ann:o bob: cat:q");
  assert.match(server.logged.join("\n"), /boss from \S+ took over #c from bob for cat/);
});

Deno.test("an offer is told only where an invitation would be", async () => {
  const [started, ann] = await startRegistered("[Filter]\nPattern = #spam");
  await using server = started;
  const [bob, cat] = [await loggedIn(server, "bob"), await loggedIn(server, "cat")];
  await bob.does("MODE bob +g");
  await ann.does("CS TRANSFER #c bob", "JOIN #spam", "CS REGISTER #spam", "CS TRANSFER #spam cat");
  assert.doesNotMatch([...await bob.drain(), ...await cat.drain()].join("\n"), /offers you/);
  assert.match(await ask(bob, "LIST"), /#c offered to you/);
});

Deno.test("the highest kept rank inherits, and the next owner of a name gets nothing", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  await ann.does("CS AMODE #c +v cat", "CS AMODE #c +o bob", "JOIN #alone", "CS REGISTER #alone");
  await server.joined("#c", await loggedIn(server, "bob"));
  await ann.does("PART #alone,#c", "NS DROP sesame");
  await eventually(() => assert.equal(ranksIn(server), "bob:q"));
  await eventually(() => assert.equal(ranksIn(server, "#alone"), undefined));

  await ann.does("QUIT").until("ERROR *");
  await addAccounts(server, "ann");
  const [next] = await server.joined("#c", await loggedIn(server, "ann"));
  assert.equal(ranksIn(server), "ann: bob:q");
  assert.match(await ask(next, "LIST"), /shown: 0 of 0/);
});

Deno.test("while the store fails, nothing is called registered, and JOIN gives ranks", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  const { registrations } = server.daemon.store;
  registrations.register = registrations.find = () => Promise.reject(new StoreError("down"));
  await ann.does("PART #c", "JOIN #c,#new");
  assert.doesNotMatch(await ask(ann, "REGISTER #new"), /Registered|MODE/);
  assert.deepEqual([ranksIn(server), ranksIn(server, "#new")], ["ann:q", "ann:o"]);
  await restart(server);
  assert.equal(ranksIn(server, "#new"), undefined);
});

Deno.test("[Channel] Founder counts once for each name", async () => {
  const lobby = (founder) => `[Channel]\nName = #c\nFounder = ${founder}`;
  await using server = await startWithAccounts(lobby("ann"));
  assert.match(server.logged.join("\n"), /warn: The "Founder" of #c, ann, has no account/);
  await addAccounts(server, "ann", "bob");
  await restart(server, lobby("ann"));
  const [ann] = await server.joined("#c", await loggedIn(server, "ann"));
  assert.equal(ranksIn(server), "ann:q");

  await ann.does("NS DROP sesame");
  await addAccounts(server, "ann");
  await restart(server, lobby("ann"));
  await server.joined("#c", await loggedIn(server, "ann"), await loggedIn(server, "bob"));
  assert.equal(ranksIn(server), "ann: bob:");
  const text = await Deno.readTextFile(server.configPath);
  await Deno.writeTextFile(server.configPath, text.replace("Founder = ann", "Founder = bob"));
  await server.daemon.reload();
  await eventually(() => assert.equal(ranksIn(server), "ann: bob:q"));
});

Deno.test("a running daemon follows `denircd channel`", async () => {
  const [started, ann] = await startRegistered();
  await using server = started;
  const channel = (...args) => runDenircd(["--config", server.configPath, "channel", ...args]);
  await server.joined("#c", await loggedIn(server, "bob"));
  assert.equal(await channel("transfer", "#c", "bob"), "0 Gave #c to bob");
  await ann.until("MODE #c * bob");
  assert.equal(ranksIn(server), "ann:o bob:q");
  assert.match(await channel("list"), /^0 #c\tbob\t20\S+Z$/);
  assert.match(await channel("transfer", "#x", "bob"), /^1 .*"#x" is not registered/);
  assert.equal(await channel("drop", "#C"), "0 Unregistered #C");
  await ann.until("MODE #c -r");
});

Deno.test("registrations whose channels aren't stored don't each wait for the disk", async () => {
  await using server = await startWithAccounts();
  await addAccounts(server, "ann");
  const { store, accounts, live } = server.daemon;
  const founder = accounts.knownOwnerOf("ann");
  const keys = Array.from({ length: 150 }, (_, index) => `#n${index}`);
  for (const key of keys) {
    await store.registrations.assign({ key, name: key, founder, history: "all" });
  }
  const findAll = store.channels.findAll.bind(store.channels);
  const reads = [];
  store.channels.findAll = (some) => (reads.push(some.length), findAll(some));
  const channels = new RegisteredChannels(server.daemon, store);
  await channels.reload();
  channels.stop();
  assert.deepEqual(reads, [100, 50]);
  assert(keys.every((key) => live.network().channels.get(key).modes.includes("r")));
});
