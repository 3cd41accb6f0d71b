import assert from "node:assert/strict";
import { fromText, toText } from "../../src/protocol/bytes.ts";
import { startServer } from "../support/server.ts";

Deno.test("a list of targets reaches each once, and reports those that are missing", async () => {
  await using server = await startServer();
  const [al, bo] = await server.joined("#c", "al", "bo");
  await al.does("PRIVMSG bo,no,#C,BO :hi").gets("401 al no :*");
  await bo.gets("PRIVMSG bo :hi", "PRIVMSG #c :hi");
  const many = Array.from({ length: 25 }, (_, index) => `n${index}`);
  await al.does(`PRIVMSG ${many},bo :hi`).until("407 al bo :*");
  await bo.getsNothing();
});

Deno.test("PRIVMSG is refused with a reason, and NOTICE in silence", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  const refusals = { "": 411, " al": 412, " al :": 412, " no :x": 401, " al a b": 461 };
  for (const [rest, numeric] of Object.entries(refusals)) {
    await al.does(`PRIVMSG${rest}`).gets(`${numeric} al *`);
    await al.does(`NOTICE${rest}`).getsNothing();
  }
});

Deno.test("a user can be addressed by user name, host and server", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  for (
    const to of ["bo!~bo@127.0.0.1", "~bo@irc.test", "~bo%127.0.0.1", "~bo%127.0.0.1@irc.test"]
  ) {
    await al.does(`PRIVMSG ${to} :hi`).getsNothing();
    await bo.gets("PRIVMSG bo :hi");
  }
  for (const to of ["bo!x@127.0.0.1", "bo!~bo@x", "~bo@no.where", "~bo%x"]) {
    await al.does(`PRIVMSG ${to} :hi`).gets(`401 al ${to} :*`);
  }
  await bo.getsNothing();
});

Deno.test("only operators write to masks of servers and hosts", async () => {
  await using server = await startServer();
  const [al, op] = [await server.user("al"), await server.operator("op")];
  await al.does("PRIVMSG $*.test :x", "PRIVMSG #*.0.1 :x").gets("481 al :*", "481 al :*");
  await op.does("PRIVMSG $irc.* :x").gets("414 op $irc.* :*");
  await op.does("PRIVMSG $*.other,#*.9 :none", "PRIVMSG $*.test :one", "NOTICE #*.0.1 :two");
  await al.gets(":op!* PRIVMSG al :one", ":op!* NOTICE al :two");
});

Deno.test("an absent user's text answers PRIVMSG, and shows in queries", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  await bo.does("AWAY :Fishing", "MODE bo").gets("306 bo :*", "221 bo +a");
  await al.does("NOTICE bo :x", "PRIVMSG bo :x", "USERHOST bo", "WHO bo")
    .gets("301 al bo :Fishing", "302 al :bo=-~bo@127.0.0.1", "352 * bo G :*", "315 *");
  await bo.does("AWAY").until("305 bo :*");
  await al.does("PRIVMSG bo :x").getsNothing();
});

Deno.test("WALLOPS goes from operators to those with mode w", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  await al.does("MODE al +w", "WALLOPS :x").gets("MODE al :+w", "481 al :*");
  await (await server.operator("op")).does("WALLOPS :hear");
  await al.gets(":op!* WALLOPS :hear");
  await bo.getsNothing();
});

Deno.test("every byte but NUL, CR and LF passes through unchanged", async () => {
  await using server = await startServer();
  const [al, bo] = await server.joined("#\xff\x80", "al", "bo");
  const bytes = String.fromCharCode(...Array(256).keys()).replace(/[\0\r\n]/g, "") + " ";
  await al.does(`PRIVMSG #\xff\x80 :${bytes}`, `TOPIC #\xff\x80 :${bytes}`);
  assert.deepEqual((await bo.gets("PRIVMSG *")).params, ["#\xff\x80", bytes]);
  assert.deepEqual((await bo.gets("TOPIC *")).params, ["#\xff\x80", bytes]);
});

Deno.test("a line of 510 bytes is taken, a longer one gets 417, and the client stays", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  const line = (length) => "PRIVMSG bo :".padEnd(length, "x");
  await al.does(line(511), line(6000), line(510)).gets("417 al :*", "417 al :*");
  await al.getsNothing();
  assert.deepEqual((await bo.drain()).map(({ length }) => length), [510]);
});

Deno.test("a message that the sender's mask makes too long is cut between characters", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  for (const pad of ["", "x", "xx"]) {
    await al.does(`PRIVMSG bo :${pad}${fromText("€".repeat(164))}`);
    assert.match(toText((await bo.gets("PRIVMSG bo :*")).params[1]), /^x*€{150,}$/);
  }
});
