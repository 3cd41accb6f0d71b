import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";

Deno.test("the first to join gets o, except in a + channel, which has no modes", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  for (const [name, shown] of [["#c", "@al"], ["&c", "@al"], ["+c", "al"]]) {
    await al.does(`JOIN ${name}`).gets(`JOIN :${name}`, `353 al = ${name} :${shown}`, "366 *");
  }
  await al.does("JOIN #C").getsNothing();
  await al.does("MODE +c +m", "TOPIC +c :x").gets("477 al +c :*", "482 al +c :*");
});

Deno.test("JOIN refuses bad names, and more channels than MaxJoins", async () => {
  await using server = await startServer("[Limits]\nMaxJoins = 1");
  const al = await server.user("al");
  for (const name of ["c", "!c", "#a:b", "#a\x07", "#".padEnd(51, "c")]) {
    await al.does(`JOIN ${name}`).gets(`403 al ${name} :*`);
  }
  await al.does("JOIN #a,#b").gets("JOIN :#a", "353 *", "366 *", "405 al #b :*");
});

Deno.test("keys pair with channels by position, and JOIN 0 leaves them all", async () => {
  await using server = await startServer();
  const [al] = await server.joined("#k", "al");
  await al.does("MODE #k +k key");
  const bo = await server.user("bo");
  await bo.does("JOIN #k", "JOIN #k KEY").gets("475 bo #k :*", "475 bo #k :*");
  await bo.does("JOIN #open,#k ,key").until("366 bo #k :*");
  assert.deepEqual((await bo.does("JOIN 0")).map((line) => line.split(" ")[2]).sort(), [
    "#k",
    "#open",
  ]);
  await al.gets(":bo!* JOIN :#k", ":bo!* PART #k :bo");
});

Deno.test("a channel ends with its last member, and its modes with it", async () => {
  await using server = await startServer();
  const [al, bo] = [...await server.joined("#c", "al"), await server.user("bo")];
  await bo.does("PART #c,#no").gets("442 bo #c :*", "403 bo #no :*");
  await al.does("MODE #c +i", "PART #c :Bye").gets("MODE #c +i", "PART #c :Bye");
  await bo.does("JOIN #c").gets("JOIN :#c", "353 bo = #c :@bo");
});

Deno.test("a topic is announced once, shown on joining, and removed by an empty one", async () => {
  await using server = await startServer();
  const [al, bo] = await server.joined("#c", "al", "bo");
  await al.does("TOPIC #c", "TOPIC #c :One", "TOPIC #c :One")
    .gets("331 al #c :*", ":al!* TOPIC #c :One", ":al!* TOPIC #c :One");
  const cy = await server.user("cy");
  await cy.does("TOPIC #c :x", "JOIN #c")
    .gets("442 cy #c :*", "JOIN :#c", "332 cy #c :One", "333 cy #c al *");
  await bo.does("TOPIC #c :", "TOPIC #c")
    .gets("TOPIC #c :One", "JOIN :#c", ":bo!* TOPIC #c :", "331 bo #c :*");
});

Deno.test("topics and KICK reasons are cut to the advertised lengths", async () => {
  await using server = await startServer();
  const [al] = await server.joined("#c", "al");
  const version = (await al.does("VERSION")).join(" ");
  for (const [token, command] of [["TOPICLEN", "TOPIC #c"], ["KICKLEN", "KICK #c al"]]) {
    const { params } = await al.does(`${command} :${"x".repeat(495)}`).gets(`${command} :x*`);
    assert(version.includes(` ${token}=${params.at(-1).length} `), token);
  }
});

Deno.test("NAMES and LIST take lists, and LIST masks", async () => {
  await using server = await startServer();
  const [al] = await server.joined("#one", "al");
  const bo = await server.user("bo");
  await al.does("TOPIC #one :First");
  await bo.does("NAMES #one,#no", "NAMES").gets(
    ...["353 bo = #one :@al", "366 bo #one :*", "366 bo #no :*"],
    ...["353 bo = #one :@al", "353 bo * * :bo", "366 bo * :*"],
  );
  await bo.does("LIST #no,#O*").gets("321 *", "322 bo #one 1 :First", "323 *");
  await bo.does("LIST").gets("321 *", "322 bo #one 1 :First", "322 bo &SERVER 0 :*", "323 *");
});

Deno.test("LIST stops at MaxListSize", async () => {
  await using server = await startServer("[Limits]\nMaxListSize = 2");
  const [al] = await server.joined("#a,#b,#c", "al");
  await al.does("LIST").gets("321 *", "322 *", "322 *", "NOTICE al :*(2)*", "323 *");
});

Deno.test("an invitation opens an invite-only channel once", async () => {
  await using server = await startServer();
  const [op, member] = await server.joined("#c", "op", "member");
  const guest = await server.user("guest");
  await op.does("MODE #c +i");
  await guest.does("INVITE guest #c", "JOIN #c").gets("442 guest #c :*", "473 guest #c :*");
  await member.does("INVITE guest #c").gets("MODE #c +i", "482 member #c :*");
  await op.does("INVITE no #c", "INVITE member #c", "INVITE guest #c")
    .gets("401 op no :*", "443 op member #c :*", ":irc.test 341 op guest #c");
  await guest.does("JOIN #c", "PART #c", "JOIN #c")
    .gets(":op!* INVITE guest #c", "JOIN :#c", "353 *", "366 *", "PART #c :", "473 guest #c :*");
});

Deno.test("KICK takes several nicks, and names the kicker where no reason is given", async () => {
  await using server = await startServer();
  const [op, al] = await server.joined("#c", "op", "al", "bo");
  await op.does("KICK #c al,no,bo,al", "KICK #c,#d al")
    .gets("KICK #c al :op", "401 op no :*", "KICK #c bo :op", "441 op al #c :*", "461 op KICK :*");
  await al.does("KICK #c op").gets(":op!* KICK #c al :op", "442 al #c :*");
});

Deno.test("&SERVER carries the log, and nobody else speaks there", async () => {
  await using server = await startServer();
  const [al] = await server.joined("&SERVER", "al");
  await al.does("PRIVMSG &SERVER :x", "TOPIC &SERVER :x", "MODE &SERVER -m")
    .gets("404 *", "482 *", "482 *");
  await server.operator("op");
  await al.gets(':irc.test PRIVMSG &SERVER :Got valid OPER from "op"*');
});

Deno.test("a predefined channel has its topic and modes, and gives nobody o", async () => {
  await using server = await startServer(
    "[Channel]\nName = #fixed\nTopic = Set\nModes = +tk key\nModes = +b bad",
  );
  const [al, bad] = await server.users("al", "bad");
  await al.does("JOIN #fixed key", "MODE #fixed").gets(
    ...["JOIN :#fixed", "332 al #fixed :Set", "333 al #fixed -Server- *", "353 al = #fixed :al"],
    ...["366 *", "324 al #fixed +Ptk key"],
  );
  await bad.does("JOIN #fixed key").gets("474 bad #fixed :*");
});
