import assert from "node:assert/strict";
import { largeBurst, serverBlock } from "../support/scripted_peer.ts";
import { startHub } from "./network.ts";

/** A hub with something of every kind to tell. */
async function startBusyHub() {
  const hub = await startHub(
    "[Channel]\nName = #kept\nTopic = Kept\n[Options]\nOperCanUseMode = yes",
  );
  const op = await hub.operator("op");
  await op.does(
    "JOIN #c,&local",
    "MODE #c +qkl op key 5",
    "MODE #c +beI b e i",
    "TOPIC #c :Topic",
    "MODE op +x",
    "GLINE g 0 :G",
    "KLINE k 0 :K",
  );
  return Object.assign(hub, { op });
}

const afterHandshake = ({ burst }) => burst.filter((line) => !/ (PASS|005|376) /.test(line));
const LISTS = ["b b", "e e", "I i"].map((entry) => `:irc.test MODE #c +${entry}!*@*`);

Deno.test("a peer with IRC+ gets all that is shared in the burst", async () => {
  await using hub = await startBusyHub();
  const peer = await hub.link("one.test");
  assert.match(peer.burst[0], /^:irc.test PASS link-secret 0210-IRC\+ denircd\|\S+:CHLMSXZo PZ$/);
  assert.deepEqual(
    afterHandshake(peer).sort(),
    [
      ":irc.test SERVER irc.test 1 :Test server",
      ":irc.test NICK op 1 ~op 127.0.0.1 1 +ox :Real op",
      ":irc.test METADATA op cloakhost :irc.test",
      ":irc.test CHANINFO #kept +P :Kept",
      ":irc.test CHANINFO #c +kl key 5 :Topic",
      ":irc.test NJOIN #c :~@op",
      ...LISTS,
      ":irc.test GLINE g!*@* 0 :G",
    ].sort(),
  );
});

Deno.test("a peer with plain RFC 2813 gets no extension, and no cloaked host", async () => {
  await using hub = await startBusyHub();
  const peer = await hub.link("one.test", { pass: "0210010000 IRC|aE P" });
  assert.deepEqual(peer.burst.slice(2), [
    ":irc.test NICK op 1 ~op irc.test 1 +ox :Real op",
    ":irc.test NJOIN #c :@op",
    ":irc.test MODE #c +kl key 5",
    ...LISTS,
  ]);
  await hub.op.does("MODE #c +hv op op", "SETNAME :New", "GLINE g", "AWAY :Out");
  await peer.gets(":op MODE #c +v op", ":op MODE op :+a");
  await peer.getsNothing();
});

Deno.test("services that speak RFC 1459 link, and ServiceMask makes them services", async () => {
  await using hub = await startHub(serverBlock("services.test", "ServiceMask = *Serv"));
  const [alice] = await hub.joined("#c", "alice");
  const other = await hub.link("one.test");
  const services = await hub.link("services.test", { pass: "" });
  assert.deepEqual(services.burst.slice(2), [
    ":irc.test SERVER one.test 2 :Scripted peer",
    "NICK alice :1",
    ":alice USER ~alice 127.0.0.1 irc.test :Real alice",
    ":alice JOIN #c",
    ":irc.test MODE #c +o alice",
  ]);
  await services.does("NICK NickServ 1", ":NickServ USER ns host services.test :Nicks");
  await other.gets(":services.test SERVICE NickServ!ns@host * * + 2 :Nicks");
  await alice.does("SERVLIST").gets("234 alice NickServ!ns@host services.test *", "235 *");
  await alice.send("NS identify :my secret");
  await services.gets(":alice PRIVMSG NickServ :identify my secret");
});

Deno.test("nobody can take a nick of the ServiceMask, even while services are down", async () => {
  await using hub = await startHub(serverBlock("services.test", "ServiceMask = *Serv,Global"));
  const [op, stranger] = [await hub.operator("op"), await hub.connect()];
  await stranger.does("NICK nickserv").gets("432 * nickserv :Nickname is forbidden/blocked");
  await op.does("NICK Global", "NICK Server").gets("432 op Global :*", "NICK :Server");
});

Deno.test("an alias never reaches a user who has taken a service's nick", async () => {
  await using hub = await startHub();
  const [alice, impostor] = await hub.users("alice", "ChanServ");
  const peer = await hub.link("one.test");
  await peer.introduce("NickServ");
  await alice.does("CS x", "NICKSERV x", "NS").gets(
    "401 * ChanServ *",
    "401 * NickServ *",
    "412 *",
  );
  await impostor.getsNothing();
  await peer.getsNothing();
});

Deno.test("messages go only where someone hears them, and & channels stay here", async () => {
  await using hub = await startHub();
  const [alice] = await hub.joined("#c", "alice");
  const [one, two] = [await hub.link("one.test"), await hub.link("two.test")];
  await one.introduce("bob");
  await one.does(":bob JOIN #c", ":bob JOIN &local");
  await two.gets(":one.test NICK bob 2 ~bob bob.example * + :Real bob", ":bob JOIN #c");
  await alice.does("JOIN &local", "PRIVMSG &local :no", "PRIVMSG #c :a", "PRIVMSG bob :b");
  await one.gets(":alice PRIVMSG #c :a", ":alice PRIVMSG bob :b");
  await one.does(":bob PRIVMSG &local :no", ":bob PART #c");
  await alice.does("PRIVMSG #c :nobody").gets("PART #c :");
  await two.gets(":bob PART #c :");
  for (const end of [alice, one, two]) await end.getsNothing();
});

Deno.test("CHANINFO waits for its NJOIN, and fills only what a channel lacks", async () => {
  await using hub = await startHub();
  const [alice] = await hub.joined("#old", "alice");
  await alice.does("MODE #old +m");
  const peer = await hub.link("one.test");
  await peer.introduce("bob");
  await peer.does("CHANINFO #old +i :Theirs", "NJOIN #old :%+bob", "CHANINFO #new +lk key 3 :New");
  await alice.gets(":one.test TOPIC #old :Theirs", "JOIN :#old", "MODE #old +hv bob bob");
  await alice.does("MODE #new").gets("403 *");
  await peer.does("NJOIN #new :bob", "CHANINFO #old +s :Again", "CHANINFO #kept +Pn");
  await alice.does("JOIN #new key").gets("JOIN :#new", "332 alice #new :New");
  await alice.does("MODE #new").until("324 alice #new +lk 3 key");
  await alice.does("MODE #old").until("324 alice #old +m");
  await alice.does("MODE #kept").until("324 alice #kept +Pn");
});

Deno.test("METADATA and SVSNICK change a user, and are passed on", async () => {
  await using hub = await startHub();
  const alice = await hub.user("alice");
  const [one, two] = [await hub.link("one.test"), await hub.link("two.test")];
  await two.introduce("bob");
  await one.does(
    "METADATA alice accountname :al",
    "METADATA alice future :x",
    "SVSNICK bob robert",
    "SVSNICK alice bob",
    "SVSNICK alice 1bad",
    "SVSNICK alice guest",
  ).gets("NICK bob *", ":alice NICK :guest");
  await two.gets(":one.test METADATA alice accountname :al", "METADATA alice future :x");
  await two.gets(":one.test SVSNICK bob robert", ":alice NICK :guest");
  await alice.does("WHOIS guest").until("330 guest guest al *");
});

Deno.test("what happens during a burst follows it, and local clients are answered", async () => {
  await using hub = await startHub();
  const alice = await hub.user("alice");
  const one = await hub.link("one.test");
  await one.send(...largeBurst(5000, 500));
  await one.drain();
  const linking = hub.link("two.test");
  await alice.does("JOIN #c1", "NICK al");
  const two = await linking;
  const lines = [...two.burst, ...await two.drain()];
  assert.equal(lines.filter((line) => / NICK u\d+ 2 /.test(line)).length, 5000);
  const introduced = lines.findIndex((line) => / NICK al(ice)? 1 /.test(line));
  assert(!lines.slice(0, introduced).some((line) => line.startsWith(":alice ")));
  await one.close();
  await two.until(":irc.test SQUIT one.test :*");
  await alice.does("LUSERS").until("251 al :There are 1 users and 0 services on 2 servers");
  await alice.does("NAMES #c1").until("353 al = #c1 :al");
});

Deno.test("a remote user's queries don't show & channels", async () => {
  await using hub = await startHub();
  await hub.joined("&local", "alice");
  const peer = await hub.link("one.test");
  await peer.introduce("bob", { modes: "+o" });
  const queries = ["LIST * irc.test", "NAMES &local irc.test", "WHOIS alice alice"];
  const lines = await peer.does(...queries.map((query) => `:bob ${query}`));
  assert.deepEqual(lines.filter((line) => / (322|353|319|318) /.test(line)), [
    ":irc.test 318 bob alice :End of WHOIS list",
  ]);
});

Deno.test("MorePrivacy hides remote reasons, and OperServerMode names the server", async () => {
  const options = "MorePrivacy = yes\nOperCanUseMode = yes\nOperServerMode = yes";
  await using hub = await startHub(`[Options]\n${options}`);
  const peer = await hub.link("one.test");
  await peer.introduce("bob");
  await peer.does(":bob JOIN #c");
  const [op] = await hub.joined("#c", await hub.operator("op"));
  await op.does("MODE #c +m");
  await peer.until(":irc.test MODE #c +m");
  await peer.send(":bob PART #c :my client", ":bob JOIN #c", ":bob QUIT :my client");
  await op.gets("PART #c :", "JOIN :#c", "QUIT :");
});

Deno.test("a channel keeps its modes when other lines come between CHANINFO and NJOIN", async () => {
  await using hub = await startHub();
  const alice = await hub.user("alice");
  const peer = await hub.link("one.test");
  await peer.introduce("bob");
  await peer.does("CHANINFO #a +k key 0 :", "CHANINFO #b +i", "CHANINFO #c +m");
  await alice.does("JOIN #c");
  await peer.does("NJOIN #a :bob", "NJOIN #b :bob", "NJOIN #c :bob");
  await alice.gets("JOIN :#c", "MODE #c +m");
  await alice.does("JOIN #a", "JOIN #b").gets("475 *", "473 *");
});

Deno.test("a hub passes an NJOIN on whole, and its parts share no id", async () => {
  await using hub = await startHub();
  const one = await hub.link("one.test");
  const nicks = Array.from({ length: 50 }, (_, index) => `member${100 + index}`);
  for (const nick of nicks) await one.introduce(nick);
  const [two, three] = [
    await hub.link("two.test"),
    await hub.link("three.test", { capab: "TAGS" }),
  ];
  await one.does("NJOIN #c :@member100,nobody,+member101", `NJOIN #d :${nicks.join()}`);
  await two.gets(":one.test NJOIN #c :@member100,+member101", "NJOIN #d :*", "NJOIN #d :*149");
  const ids = (await three.drain()).map((line) => line.match(/msgid=([^; ]+)/)[1]);
  assert.deepEqual([ids.length, new Set(ids).size], [3, 3]);
});

Deno.test("a repeated topic reaches other servers and its sender, and no other member", async () => {
  await using hub = await startHub();
  const [alice, carol] = await hub.joined("#c", "alice", "carol");
  await alice.does("TOPIC #c :Same");
  await carol.drain();
  const [one, two] = [await hub.link("one.test"), await hub.link("two.test")];
  await alice.does("TOPIC #c :Same").gets(":alice!* TOPIC #c :Same");
  await one.does("TOPIC #c :Same").gets(":alice TOPIC #c :Same");
  await two.gets(":alice TOPIC #c :Same", ":one.test TOPIC #c :Same");
  await carol.getsNothing();
});

Deno.test("a peer's KICK may pair channels with nicks", async () => {
  await using hub = await startHub();
  const [alice] = await hub.joined("#a,#b", "alice");
  const peer = await hub.link("one.test");
  await peer.does("KICK #a,#b alice,alice :Out");
  await alice.gets("KICK #a alice :Out", "KICK #b alice :Out");
});

Deno.test("an operator can kill a service, and nobody remote is invited to an & channel", async () => {
  await using hub = await startHub();
  const op = await hub.operator("op");
  const peer = await hub.link("one.test");
  await peer.introduce("bob");
  await peer.does("SERVICE Bot!bot@bot.example 1 * +i 1 :Bot");
  await op.does("INVITE bob &here", "KILL Bot :Stuck").gets("504 op bob :*");
  await peer.gets(":op KILL Bot :KILLed by op: Stuck");
});
