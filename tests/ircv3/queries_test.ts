import assert from "node:assert/strict";
import { changeProfile } from "../support/change_profile.ts";
import { fits } from "../support/client.ts";
import { startServer } from "../support/server.ts";
import { capable } from "./support.ts";

const count = (lines, pattern) => lines.filter((line) => fits(pattern, line)).length;

Deno.test("WHOX gives the fields that were asked for, in its own order", async () => {
  await using server = await startServer();
  const [alice] = await server.joined("#c", "alice");
  changeProfile(server, "alice", { account: "ali" });
  await alice.does("WHO #c %roaldfnshiuct,42")
    .gets("354 alice 42 #c ~alice 127.0.0.1 127.0.0.1 irc.test alice H@ 0 * ali n/a :Real alice");
  await alice.gets("315 alice #c :*");
  await alice.does("WHO alice %ntcz,1234").gets("354 alice * alice", "315 *");
  await alice.does("WHO #c o%n").gets("315 *");
});

Deno.test("WHOX shows an address only to those whom WHOIS would show it", async () => {
  await using server = await startServer();
  const [alice] = await server.users("alice", "bob");
  const oper = await server.operator("oper");
  await alice.does("WHO bob %ia").gets("354 alice 255.255.255.255 0");
  await oper.does("WHO bob %i").gets("354 oper 127.0.0.1", "315 *");
  await server.reload("[Options]\nMorePrivacy = yes");
  server.daemon.sessions.all.forEach((session) => session.lastSpoke -= 60_000);
  await oper.does("WHO bob %il").gets("354 oper 255.255.255.255 0");
});

Deno.test("a bot shows in WHO, in WHOIS and in the tags of what it does", async () => {
  await using server = await startServer();
  const [alice, bot] = await server.joined(
    "#c",
    await capable(server, "alice", "message-tags"),
    "bot",
  );
  await bot.does("MODE bot +B", "PRIVMSG #c :beep", "MODE bot -B", "PART #c", "MODE bot +B");
  assert((await alice.gets("PRIVMSG #c :beep")).tags.has("bot"));
  assert(!(await alice.gets("PART *")).tags.has("bot"));
  await alice.does("WHO bot").gets("352 alice * bot HB :0 Real bot");
  await alice.does("WHOIS bot").until("335 alice bot :*");
});

Deno.test("LIST filters by mask, size, age and the topic's age", async () => {
  await using server = await startServer();
  const [alice] = await server.joined("#two", "alice", "bob");
  await alice.does("JOIN #one", "TOPIC #one :new");
  const { live } = server.daemon;
  const user = live.network().nicks.get("bob");
  const stamp = { time: Date.now() - 3_600_000, id: "old" };
  live.commit({ kind: "join", user, name: "#old", ranks: "" }, { stamp });
  live.commit({ kind: "topic", by: user, channel: "#old", text: "old" }, { stamp });
  const expected = {
    "#o*,#two": "#old #one #two",
    "#*,!#o*": "#two",
    ">1": "#two",
    ">0,<2": "#old #one",
    "C>30": "#old",
    "c<30,#*": "#one #two",
    "T>30": "#old",
    "T<30,#*": "#one",
    "C>90": "",
    ">x": "",
  };
  for (const [terms, names] of Object.entries(expected)) {
    const entries = (await alice.does(`LIST ${terms}`)).filter((line) => fits("322 *", line));
    assert.equal(entries.map((line) => line.split(" ")[3]).sort().join(" "), names, terms);
  }
});

Deno.test("INVITE alone lists the invitations that still stand", async () => {
  await using server = await startServer();
  const [alice, bob] = await server.users("alice", "bob");
  const names = ["#kept", "#used", "#gone"];
  await alice.does(`JOIN ${names}`, ...names.map((name) => `INVITE bob ${name}`));
  await alice.does("PART #gone", "JOIN #gone");
  await bob.does("JOIN #used");
  await bob.does("INVITE", "INVITE alice").gets("336 bob #kept", "337 bob :*", "461 *");
});

Deno.test("each command in TARGMAX takes as many targets as it says", async () => {
  await using server = await startServer("[Limits]\nMaxJoins = 0");
  const alice = await server.connect();
  const welcome = await alice.register("alice", { capabilities: ["message-tags", "echo-message"] });
  const limits = welcome.join(" ").match(/TARGMAX=(\S+)/)[1].split(",").map((it) => it.split(":"));
  const targets = (prefix) => Array.from({ length: 40 }, (_, index) => prefix + index).join();
  const [channels, nicks] = [targets("#c"), targets("n")];
  // In an order in which each finds what it needs, with the line that each target draws.
  const trials = {
    JOIN: [channels, "JOIN *"],
    LIST: [channels, "322 *"],
    PRIVMSG: [`${channels} :hi`, "PRIVMSG *"],
    NOTICE: [`${channels} :hi`, "NOTICE *"],
    TAGMSG: [channels, "TAGMSG *"],
    SQUERY: [`${nicks} :hi`, "401 *"],
    KICK: [`#c0 ${nicks}`, "401 *"],
    WHOIS: [nicks, "401 *"],
    WHOWAS: [nicks, "406 *"],
    MONITOR: [`+ ${nicks}`, `731 alice :${nicks}`],
    PART: [channels, "PART *"],
  };
  assert.deepEqual(limits.map(([name]) => name), Object.keys(trials).sort());
  for (const [name, [params, answer]] of Object.entries(trials)) {
    const expected = name === "MONITOR" ? 1 : Number(new Map(limits).get(name) || 40);
    assert.equal(count(await alice.does(`${name} ${params}`), answer), expected, name);
  }
});

Deno.test("standard-replies turns a notice or a silence into what a program can read", async () => {
  await using server = await startServer("[Limits]\nMaxListSize = 1\n[Options]\nScrubCTCP = yes");
  const modern = await capable(server, "modern", "standard-replies");
  const [plain] = await server.joined("#c", "plain");
  await modern.does("LIST").gets("321 *", "322 *", "WARN LIST LIMIT_REACHED 1 :*", "323 *");
  await plain.does("LIST").gets("321 *", "322 *", "NOTICE plain :LIST list limit*", "323 *");
  await modern.does("PRIVMSG plain :\x01TIME\x01").gets("FAIL PRIVMSG CTCP_BLOCKED :*");
  await plain.does("PRIVMSG modern :\x01TIME\x01").getsNothing();
});
