import assert from "node:assert/strict";
import { LIMITS } from "../../src/protocol/limits.ts";
import { serverCount, startHub } from "../link/network.ts";
import { startServer } from "../support/server.ts";
import { assertSound, linkFirstPeer } from "./stage.ts";

Deno.test("KICK, MODE and INVITE by or on someone who is not in the channel", async () => {
  await using server = await startServer();
  const [op] = await server.joined("#c", "op");
  const out = await server.user("out");
  const before = server.daemon.live.network();
  for (const line of ["KICK #c op", "KICK #c out", "MODE #c +o out", "MODE #c -o op"]) {
    await out.does(line).gets("442 out #c :*");
  }
  await out.does("INVITE out #c", "INVITE op #c").gets("442 out #c :*", "442 out #c :*");
  await op.does("KICK #c out", "MODE #c +o out").gets("441 op out #c :*", "441 op out #c :*");
  await op.does("KICK #c gone", "MODE #c -v gone", "INVITE gone #c")
    .gets(...Array(3).fill("401 op gone :*"));
  await op.does("KICK #none op", "MODE #none +o op").gets("403 op #none :*", "403 op #none :*");
  assert.equal(server.daemon.live.network(), before);
  // After the first name, the kicker is outside a channel that is gone.
  await op.does("KICK #c op,op,out").gets("KICK #c op :op", "403 op #c :*", "403 op #c :*");
});

Deno.test("from a link, KICK and ranks for those who are no members change nothing", async () => {
  await using server = await startHub();
  const [op] = await server.joined("#c", "op");
  const out = await server.user("out");
  const peer = await server.link("one.test");
  await peer.introduce("far");
  const before = server.daemon.live.network();
  await peer.does(
    ...["KICK #c out,far,gone", "KICK #none op", "MODE #c +ovv out far gone", "MODE #none +o op"]
      .flatMap((line) => [line, `:far ${line}`]),
    ...[":far INVITE gone #c", ":far PART #c", ":op KICK #c op", "NJOIN #c :@out,gone"],
  ).getsNothing();
  assert.equal(server.daemon.live.network(), before);
  await Promise.all([op.getsNothing(), out.getsNothing()]);
});

Deno.test("targets that are only commas are no targets", async () => {
  await using server = await startServer();
  const [al] = await server.joined("#c", "al");
  const answers = {
    "JOIN ,,,": "461 al JOIN :*",
    "PART ,,,": "461 al PART :*",
    "KICK ,,, ,,,": "461 al KICK :*",
    "KICK #c ,": "461 al KICK :*",
    "KICK , al": "461 al KICK :*",
    "PRIVMSG ,,, :hi": "411 al :*",
    "TAGMSG ,": "411 al :*",
    "MONITOR + ,": "461 al MONITOR :*",
    "WHOIS ,,,": "318 al ,,, :*",
    "WHOWAS ,,,": "369 al ,,, :*",
  };
  for (const [line, answer] of Object.entries(answers)) await al.does(line).gets(answer);
  await al.does("NAMES ,,,").gets("353 al = #c :@al", "366 al * :*");
  await al.does("NOTICE ,,, :hi").getsNothing();
});

Deno.test("nick!user with no host is a target, and a mask", async () => {
  await using server = await startServer();
  const [al, bo] = await server.joined("#c", "al", "bo");
  await al.does("PRIVMSG bo!~bo :hi", "PRIVMSG bo! :hi", "PRIVMSG !~bo :hi")
    .gets("401 al bo! :*", "401 al !~bo :*");
  await bo.gets("PRIVMSG bo :hi");
  await al.does("MODE #c +b bo!~bo").gets("MODE #c +b bo!~bo@*");
});

Deno.test("a very long mask with no ! is completed, or refused", async () => {
  await using server = await startServer();
  const [op] = await server.joined("#c", await server.operator("op"));
  const [longest, tooLong] = ["m".repeat(LIMITS.mask - 4), "m".repeat(LIMITS.mask - 3)];
  await op.does(`MODE #c +b ${longest}`).gets(`MODE #c +b ${longest}!*@*`);
  await op.does(`MODE #c -b ${longest}!*@*`).gets(`MODE #c -b ${longest}!*@*`);
  for (const mask of [tooLong, "m".repeat(480)]) {
    await op.does(`MODE #c +b ${mask}`).gets("696 op #c b *");
    await op.does(`KLINE ${mask} 60 :Long`, "STATS k").gets("* op *", "219 op k :*");
  }
  await op.does(`WHO ${"*m".repeat(240)}`).gets("315 op *");
});

for (const name of ["__proto__", "constructor", "toString"]) {
  Deno.test(`${name} is a name like any other`, async () => {
    await using server = await startServer("[Limits]\nMaxNickLength = 31");
    const al = await server.user("al", { capabilities: ["message-tags"] });
    await al.does(`WHOIS ${name}`).gets(`401 al ${name} :*`, "318 *");
    await al.does(name, `HELPOP ${name}`, `CAP REQ ${name}`, `CHARCONV ${name}`, `OPER ${name} x`)
      .gets(`421 al ${name} :*`, "524 *", `CAP al NAK :${name}`, "851 *", "464 *");
    const [, odd] = await server.joined(`#${name}`, al, name);
    await al.does(`@${name}=x;+typing=done PRIVMSG ${name} :hi`).getsNothing();
    await odd.gets(`PRIVMSG ${name} :hi`);
    await al.does(`KICK #${name} ${name} :out`).gets(`KICK #${name} ${name} :out`);
  });
}

Deno.test("a line with NUL is refused whole, and a lone CR ends a line", async () => {
  await using server = await startServer();
  const [al, bo] = await server.joined("#c", "al", "bo");
  await al.does("PRIVMSG #c :one\0two").gets("400 al *");
  await al.does("PRIVMSG #c :one\r:irc.test NOTICE bo :forged").gets("ERROR :Invalid prefix *");
  await bo.gets("PRIVMSG #c :one");
  await bo.getsNothing();
});

Deno.test("NUL from a link costs that link alone", async () => {
  await using server = await startHub();
  const [al] = await server.joined("#c", "al");
  await using peer = await linkFirstPeer(server);
  await al.drain();
  await peer.does(":far PRIVMSG #c :one\0two").gets("ERROR :NUL in a line");
  await al.gets(":far!* QUIT :irc.test one.test");
});

Deno.test("an operator who kills themselves is gone, and their later lines with them", async () => {
  await using server = await startServer();
  const [op, al] = await server.joined("#c", await server.operator("op"), "al");
  await op.send("KILL op :enough", "KILL al :too late", "JOIN #d");
  assert.match((await op.isClosed()).at(-1), /^ERROR .*KILLed by op: enough/);
  await al.gets(":op!* QUIT :KILLed by op: enough");
  await al.does("LIST #d").gets("321 *", "323 *");
  assertSound(server);
});

for (const line of ["SQUIT one.test :Bye", "SQUIT irc.test :Bye", ":leaf.test SQUIT one.test"]) {
  Deno.test(`${line} ends that link, which may come back`, async () => {
    await using server = await startHub();
    const [al] = await server.joined("#c", "al");
    await using peer = await linkFirstPeer(server);
    await al.drain();
    await peer.send(line, ":far PRIVMSG #c :too late");
    await peer.isClosed();
    await al.gets(":far!* QUIT :irc.test one.test");
    await al.getsNothing();
    assert.equal(serverCount(server), 1);
    await server.link("one.test");
    assertSound(server);
  });
}

Deno.test("a remote server or user can end itself, and an operator can't SQUIT this one", async () => {
  await using server = await startHub();
  const op = await server.operator("op");
  await using peer = await linkFirstPeer(server);
  await peer.does(":far KILL far :enough", ":leaf.test SQUIT leaf.test :Bye").getsNothing();
  await op.does("ISON far deep", "SQUIT irc.test :Bye").gets("303 op :", "402 op irc.test :*");
  assert.equal(serverCount(server), 2);
  assertSound(server);
});

Deno.test("a handler that throws costs its own command, and leaves the state whole", async () => {
  await using server = await startServer();
  const [al, bo] = await server.joined("#c", "al", "bo");
  const { daemon } = server;
  const faulty = (name, run) => [name, { ...daemon.commands.get("AWAY"), name, run }];
  daemon.commands = new Map([
    ...daemon.commands,
    faulty("THROW", ({ commit }) => commit({ kind: "nick", user: 2, nick: null })),
    faulty("REJECT", () => Promise.reject(new Error("rejected"))),
  ]);
  const before = daemon.live.network();
  await al.does("THROW", "REJECT").gets("400 al THROW :*", "400 al REJECT :*");
  assert.equal(daemon.live.network(), before);

  daemon.live.subscribe(({ kind }) => assert.notEqual(kind, "topic"));
  await al.does("TOPIC #c :set", "PRIVMSG #c :hi").gets("TOPIC #c :set");
  await bo.gets("TOPIC #c :set", "PRIVMSG #c :hi");
  assert.equal(server.faults.splice(0).length, 3);
  assert.equal(server.logged.filter((line) => line.startsWith("error: Internal error")).length, 3);
  assertSound(server);
});
