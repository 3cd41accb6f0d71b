import assert from "node:assert/strict";
import { loadConfig } from "../../src/config/load_config.ts";
import { fromText } from "../../src/protocol/bytes.ts";
import {
  faultOfPattern,
  MAX_MATCH_STEPS,
  PatternSet,
  sizeOfPattern,
} from "../../src/protocol/patterns.ts";
import { addAccount, loggedIn, restart, startWithAccounts } from "../accounts/support.ts";
import { startHub } from "../link/network.ts";
import { from, GATEWAY, isTurnedAway, userFrom } from "../operating/support.ts";
import { TestClock } from "../support/clock.ts";
import { serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";

const filter = (pattern, lines = "") => `[Filter]\nPattern = ${pattern}\n${lines}\n`;
const MULTILINE = { capabilities: ["batch", "draft/multiline"] };

const batch = (target, ...lines) => [
  `BATCH +m draft/multiline ${target}`,
  ...lines.map((line) => `@batch=m PRIVMSG ${target} :${line}`),
  "BATCH -m",
];

Deno.test("a filter sees through case, colours and characters without width", async () => {
  await using server = await startServer(filter("buy 2 pills|größer", "Reason = No ads"));
  const [ann, bob] = await server.joined("#a", "ann", "bob");
  const disguises = [
    "BUY 2 Pills",
    "b\x0304,12u\x02y\x0f \x03012 p\x04ff00aaills",
    "bu\u200by 2 pills",
    "GRÖßER",
  ];
  for (const text of disguises) {
    await bob.does(`PRIVMSG #a :do ${fromText(text)}!`).gets("404 bob #a :*No ads");
  }
  await bob.does("PRIVMSG ann :buy 2 pills").gets("531 bob ann :*No ads");
  await bob.does("NOTICE ann,#a :buy 2 pills", "PRIVMSG #a :buy 2 apples").getsNothing();
  await ann.gets("PRIVMSG #a :buy 2 apples");
  assert.equal(server.daemon.usage.refusals.get("filter"), 7);
});

Deno.test("a filter reads a multiline message whole, and each of its lines", async () => {
  await using server = await startServer(filter("buy pills") + filter("^spam$"));
  const [ann, bob] = await server.joined("#a", "ann", await server.user("bob", MULTILINE));
  await bob.does(...batch("#a", "do buy", "pills")).gets("404 *");
  await bob.does(...batch("#a", "hello", "spam", "bye")).gets("404 *");
  const [open, first, , close] = batch("#a", "buy pi", "");
  await bob.does(open, first, "@batch=m;draft/multiline-concat PRIVMSG #a :lls", close).gets(
    "404 *",
  );
  await ann.getsNothing();
});

Deno.test("each kind of text is covered, and a filtered reason doesn't keep anyone in", async () => {
  await using server = await startServer(
    filter("spam") + filter("evil", "Covers = nick, realname"),
  );
  const [ann, bob, cat, dan] = await server.joined("#a", "ann", "bob", "cat", "dan");
  await ann.does("TOPIC #a :spam", "AWAY :spam", "SETNAME :evil", "NICK evil1").gets(
    "NOTICE ann :Your topic*",
    "NOTICE ann :Your away*",
    "NOTICE ann :Your realname*",
    "432 ann evil1 *",
  );
  await ann.does("KICK #a dan :spam", "PRIVMSG #a :evil");
  await dan.gets("KICK #a dan :ann");
  await cat.does("PART #a :spam");
  await ann.does("QUIT :spam").until("ERROR *");
  await bob.gets("KICK #a dan :ann", "PRIVMSG #a :evil", "PART #a :", "QUIT :ann");
  await isTurnedAway(await server.connect(), /not allowed here/, "evil2");
  await server.user("spam");
});

Deno.test("notify tells the operators who may ban, without a private text", async () => {
  const helper = "[Operator]\nName = helper\nPassword = x\nPrivileges = kill\n";
  const clock = new TestClock();
  await using server = await startServer(helper + filter("spam", "Action = notify\nName = ads"), {
    clock,
  });
  const [root, ann, bob] = await server.joined("#a", await server.operator("root"), "ann", "bob");
  await ann.does("OPER helper x");
  await root.drain();
  await bob.does("PRIVMSG #a :\x02spam", "PRIVMSG ann :secret spam");
  await ann.does().gets("PRIVMSG #a :\x02spam", "PRIVMSG ann :secret spam");
  await root.gets(
    "NOTICE root :*** Filter ads (notify) matched bob's channel text for #a: spam",
    "PRIVMSG #a *",
    "NOTICE root :*** Filter ads (notify) matched bob's private message",
  );
  await bob.does(...Array(20).fill("PRIVMSG ann :spam"));
  assert.equal((await root.drain()).length, 8);
  clock.advance(10_000);
  await bob.does("PRIVMSG ann :spam");
  await root.gets("NOTICE root :*** 12 alerts were left out", "NOTICE root :*** Filter *");
  assert.doesNotMatch(server.logged.join("\n"), /secret spam/);
});

Deno.test("kill ends the user, ban keeps the address out for a time, and the harshest wins", async () => {
  const clock = new TestClock();
  const filters = filter("bad") + filter("worse", "Action = kill") +
    filter("worst", "Action = ban\nBanSeconds = 5");
  await using server = await startServer(GATEWAY + filters, { clock });
  const bots = [
    await userFrom(server, "127.1.0.1", "one"),
    await userFrom(server, "127.1.0.2", "two"),
  ];
  const [ann] = await server.joined("#a", "ann", ...bots);
  await bots[0].does("PRIVMSG #a,ann :bad worse").until("ERROR :*Filtered*");
  await bots[1].does("PART #a :bad worst").until("ERROR :*K-Line*");
  await ann.gets(":one!* QUIT :Filtered: *", ":two!* QUIT :K-Line*");
  await ann.getsNothing();
  await userFrom(server, "127.1.0.1", "one");
  await isTurnedAway(await from(server, "127.1.0.2"), /K-Line/);
  clock.advance(5000);
  await userFrom(server, "127.1.0.2", "two");
});

Deno.test("operators, and the channels, users and accounts that are exempt, pass", async () => {
  await using server = await startWithAccounts(filter("spam", "Exempt = #rep*, a:ann, cat!*@*"));
  await addAccount(server, "ann");
  const clients = [
    await loggedIn(server, "ann"),
    await server.operator("root"),
    await server.user("cat"),
  ];
  const [bob] = await server.joined("#reports", "bob");
  for (const client of clients) await client.does("PRIVMSG bob :spam").getsNothing();
  await bob.drain();
  await bob.does("PRIVMSG #reports :spam", "PRIVMSG ann :spam").gets("531 *");
});

Deno.test("no filter sees a password", async () => {
  const all = filter("hunter2", "Action = ban\nCovers = channel,private,nick,realname,away");
  await using server = await startWithAccounts(all);
  const ann = await server.user("ann", { password: "hunter2" });
  await ann.does(
    "PRIVMSG NickServ :REGISTER hunter2hunter2",
    "NS IDENTIFY hunter2",
    "OPER root hunter2",
  );

  await using hub = await startHub(all + serverBlock("services.test", "ServiceMask = Keeper"));
  const bob = await hub.user("bob");
  await bob.does("PRIVMSG NickServ@services.test :IDENTIFY hunter2").gets("401 *");
  const services = await hub.link("services.test");
  for (const nick of ["Keeper", "NickServ"]) {
    await services.introduce(nick);
    await bob.does(`PRIVMSG ${nick} :IDENTIFY hunter2`).getsNothing();
    await services.until(`PRIVMSG ${nick} :IDENTIFY hunter2`);
  }
  assert.doesNotMatch([...server.logged, ...hub.logged].join("\n"), /hunter2/);
});

Deno.test("FILTER adds, tests, lists and removes filters, which outlast a restart", async () => {
  await using server = await startWithAccounts(filter("old"));
  let root = await server.operator("root");
  await root.does(
    "FILTER ADD Ads block channel #free :buy now",
    "FILTER ADD x ban:2h :x{3}",
    "FILTER DEL x",
  );
  await restart(server, filter("old"));
  root = await server.operator("root");
  const [bob] = await server.joined("#a", "bob");
  await bob.does("PRIVMSG #a :xxx", "PRIVMSG #a :buy now", "FILTER LIST").gets("404 *", "481 *");
  await root.drain();
  await root.does("FILTER LIST", "FILTER TEST :so OLD").gets(
    "NOTICE root :old (block; *; configured; 0 hits): old",
    "NOTICE root :ads (block; channel; except #free; by root; 1 hits): buy now",
    "NOTICE root :End of filters: 2",
    "NOTICE root :old *",
    "NOTICE root :End of filters: 1",
  );
  await server.reload((folder) => `[Storage]\nDatabase = ${folder}/denircd.db`);
  await bob.drain();
  await bob.does("PRIVMSG #a :old", "PRIVMSG #a :buy now").gets("404 *");
  await bob.getsNothing();
});

Deno.test("a bad filter is refused with its fault", async () => {
  await using server = await startServer(filter("old"));
  const root = await server.operator("root");
  for (
    const [params, fault] of [
      ["ADD a block :(", "is invalid"],
      ["ADD a block :(a)\\1", "is invalid"],
      ["ADD a block :a*", "an empty text"],
      ["ADD a block :a{999}", "too large"],
      [`ADD a block :${"a".repeat(240)}`, "too long"],
      ["ADD a kill:1h :a", "The action"],
      ["ADD a block buy now", "needs a colon"],
      ["ADD a/b block :a", "A name"],
      ["DEL a", "No filter"],
      ["ADD a", "HELP FILTER"],
    ]
  ) await root.does(`FILTER ${params}`).gets(`FAIL FILTER *${fault}*`);
  await server.writeConfig(filter("(") + filter("a", "Covers = pass"));
  const { problems } = await loadConfig(server.configPath);
  assert.equal(problems.filter(({ severity }) => severity === "error").length, 2);
});

Deno.test("the work for one text is bounded, and a text that exceeds it is held back", async () => {
  const patterns = Array.from({ length: 10 }, (_, index) => `a.{${400 + index}}c`);
  let seed = 1;
  const text = Array.from({ length: 4000 }, () => "aab"[(seed = seed * 48271 % 2147483647) % 3])
    .join("");
  const set = new PatternSet(patterns);
  assert.equal(set.match(text), undefined);
  assert(set.steps < MAX_MATCH_STEPS * 1.1);
  assert.deepEqual(set.match(`a${"b".repeat(403)}c`), [3]);

  await using server = await startServer(patterns.map((it) => filter(it, "Action = ban")).join(""));
  const [ann, bob] = await server.joined("#a", "ann", await server.user("bob", MULTILINE));
  await bob.does(...batch("#a", ...text.match(/.{400}/g))).gets("404 * :*too long to check*");
  await bob.does("PRIVMSG #a :hello");
  await ann.gets("PRIVMSG #a :hello");
});

Deno.test("branches that a word boundary opens count as work too", () => {
  const set = new PatternSet(Array.from({ length: 20 }, (_, at) => `\\b(?:q?){200}z${at}`));
  set.match("a");
  assert(set.steps > 20 * 400, `${set.steps}`);
});

Deno.test("a pattern that would be slow to compile is refused without compiling it", () => {
  const slow = [
    `(${"a".repeat(200)}){1000}`,
    ".{0,1000}".repeat(20),
    "\\pL".repeat(70),
    "[B-\\x{1E942}]",
    fromText("[B-\u{1E942}]"),
  ];
  for (const pattern of slow) assert.match(faultOfPattern(pattern), /too large/);
  // Counting stops at the limit, far below its 80,000 instructions.
  assert(sizeOfPattern(`(${"a".repeat(200)}){400}`) < 1000);
  for (const pattern of ["\\p{Cyrillic}{20}", "[\\x{4e00}-\\x{9fff}]+", "[[:alpha:]-]{400}"]) {
    assert.equal(faultOfPattern(pattern), undefined);
  }
  assert.equal(sizeOfPattern("abcde"), 5);
});

Deno.test("filters are limited in their size together", async () => {
  await using server = await startServer(filter("old"));
  const root = await server.operator("root");
  const adding = Array.from({ length: 25 }, (_, at) => `FILTER ADD f${at} block :a{399}`);
  assert.doesNotMatch((await root.does(...adding)).join(), /FAIL/);
  await root.does("FILTER ADD more block :b").gets("FAIL FILTER LIMIT_REACHED *");
  await root.does("FILTER ADD f0 block :b").until("NOTICE root :*added the filter f0*");
  await server.writeConfig(filter("a{399}").repeat(27));
  const { problems } = await loadConfig(server.configPath);
  assert.equal(problems.filter(({ severity }) => severity === "error").length, 1);
});

Deno.test("a filter reads invitations and client tags, but no message id", async () => {
  await using server = await startServer(filter("spam"));
  const options = { capabilities: ["message-tags"] };
  const [ann, bob] = await server.joined(
    "#a",
    await server.user("ann", options),
    await server.user("bob", options),
  );
  await bob.does("INVITE ann #spam", "@+draft/react=spam TAGMSG #a", "@+x=spam PRIVMSG ann :hi")
    .gets("531 *", "404 *", "531 *");
  await bob.does("@+draft/reply=0spam0;+draft/react=ok TAGMSG #a");
  await ann.gets("TAGMSG #a");
  await ann.getsNothing();
});
