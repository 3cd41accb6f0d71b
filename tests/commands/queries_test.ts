import assert from "node:assert/strict";
import { COMMANDS } from "../../src/daemon/features.ts";
import { startServer } from "../support/server.ts";

/** Each query with `%` for the server that is to answer, and its first reply. */
const ROUTED = {
  "ADMIN %": "256 al irc.test :*",
  "INFO %": "371 al :denircd *",
  "LINKS % *": "364 al irc.test irc.test :0 Test server",
  "LIST #no %": "321 al *",
  "LUSERS * %": "251 al :There are 1 users and 0 services on 1 servers",
  "MOTD %": "375 al :*",
  "NAMES #no %": "366 al #no :*",
  "STATS u %": "242 al :Server Up 0 days 0:0*",
  "TIME %": "391 al irc.test :*",
  "TRACE %": "262 al irc.test *",
  "VERSION %": "351 al denircd-* irc.test :*",
  "WHOIS % al": "311 al al ~al 127.0.0.1 * :Real al",
  "WHOWAS no 1 %": "406 al no :*",
};

Deno.test("a query finds its server by name, mask or nick", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  for (const [query, reply] of Object.entries(ROUTED)) {
    for (const target of ["irc.test", "*.TEST", "al"]) {
      await al.does(query.replace("%", target)).gets(reply);
      await al.drain();
    }
    await al.does(query.replace("%", "no.where")).gets("402 al no.where :*");
  }
});

Deno.test("ADMIN and MOTD give the configured texts", async () => {
  await using server = await startServer(
    "[Global]\nAdminInfo1 = One\nAdminInfo2 = Two\nAdminEMail = a@irc.test",
  );
  await (await server.user("al")).does("ADMIN", "MOTD").gets(
    ...["256 *", "257 al :One", "258 al :Two", "259 al :a@irc.test"],
    ...["375 *", "372 al :- Hello", "376 *"],
  );
});

Deno.test("LUSERS counts operators and unregistered connections, and keeps the peak", async () => {
  await using server = await startServer();
  const [op, gone] = [await server.operator("op"), await server.user("gone")];
  await gone.does("QUIT").until("ERROR *");
  await (await server.connect()).does("MOTD").gets("451 *");
  await op.does("LUSERS", "TRACE").gets(
    ...["251 op :There are 1 users *", "252 op 1 :*", "253 op 1 :*", "254 op 1 :*", "255 *"],
    ...["265 op 1 2 :*", "266 op 1 2 :*", "250 op :*: 2 (3 connections received)"],
    "204 op Oper 2 :op",
  );
});

Deno.test("ISON and USERHOST name those who are online", async () => {
  await using server = await startServer();
  const [al] = [await server.user("al"), await server.operator("op")];
  await al.does("ISON OP no :al no", "USERHOST op no al")
    .gets("303 al :op al", "302 al :op*=+~op@127.0.0.1 al=+~al@127.0.0.1");
});

Deno.test("STATS keeps bans and others' connections for operators", async () => {
  await using server = await startServer();
  const [al, op] = [await server.user("al"), await server.operator("op")];
  for (const letter of "gkL") await al.does(`STATS ${letter}`).gets("481 al :*");
  await al.does("STATS l", "STATS x").gets(
    "211 al al!~al@127.0.0.1 *",
    "219 al l :*",
    "219 al x :*",
  );
  await op.does("STATS L").gets("211 op al!*", "211 op op!*", "219 op L :*");
  await al.does("TIME", "TIME", "TIME a b", "STATS m").until("212 al TIME 2 *");
});

Deno.test("WHO matches a channel, a nick, a host, a server or a real name", async () => {
  await using server = await startServer();
  const [al] = await server.joined("#c", "al");
  await server.operator("op");
  const found = { "": "al op", "0": "al op", "#c": "al", "#no": "", "O?": "op", "Real?a*": "al" };
  Object.assign(found, { "127.*": "al op", "irc.test o": "op", "nobody": "" });
  for (const [mask, nicks] of Object.entries(found)) {
    const entries = (await al.does(`WHO ${mask}`)).slice(0, -1);
    assert.equal(entries.map((line) => line.split(" ")[7]).sort().join(" "), nicks, mask);
  }
});

Deno.test("WHOIS shows the address and modes to the user and to operators", async () => {
  await using server = await startServer();
  const [al, op] = [...await server.joined("#c", "al"), await server.operator("op")];
  await al.does("WHOIS o?,no", "WHOIS").gets(
    ...["311 al op *", "312 al op irc.test :*", "313 al op :*", "317 al op *", "401 al no :*"],
    ...["318 al o?,no :*", "431 al :*"],
  );
  for (const asker of [al, op]) {
    await asker.does("WHOIS al")
      .gets("311 *", "312 *", "319 * al :@#c", "378 * 127.0.0.1", "379 *", "317 *", "318 *");
  }
});

Deno.test("WHOWAS knows the shortest visits, newest first", async () => {
  await using server = await startServer();
  const [al, bo] = await server.users("al", "bo");
  await bo.does("NICK other");
  await al.does("NICK bo", "NICK al");
  await al.does("WHOWAS BO", "WHOWAS bo 1").gets(
    ...["314 al bo ~al *", "312 al bo irc.test :*", "314 al bo ~bo *", "312 *", "369 al BO :*"],
    ...["314 al bo ~al *", "312 *", "369 *"],
  );
  await bo.does("QUIT").until("ERROR *");
  await al.does("WHOWAS other").gets("314 al other ~bo 127.0.0.1 * :Real bo");
});

Deno.test("SQUERY reaches no ordinary user, and SUMMON and USERS are disabled", async () => {
  await using server = await startServer();
  await (await server.user("al")).does("SERVLIST", "SQUERY al :x", "SUMMON al", "USERS")
    .gets("235 al * 0 :*", "401 al al :*", "445 al :*", "446 al :*");
});

Deno.test("HELP and HELPOP explain every command", async () => {
  await using server = await startServer();
  const al = await server.user("al");
  const index = (await al.does("HELP")).join(" ").split(/[ :]/);
  for (const name of COMMANDS.keys()) {
    assert(index.includes(name), name);
    await al.does(`HELP ${name.toLowerCase()}`).gets(`NOTICE al :${name}*`, "NOTICE al :*");
    await al.drain();
    const numerics = (await al.does(`HELPOP ${name}`)).map((line) => line.split(" ")[1]);
    assert.match(numerics.join(" "), /^704( 705)+ 706$/, name);
  }
  await al.does("HELP no", "HELPOP no").gets('NOTICE al :No help for "no"*', "524 al no :*");
});

Deno.test("a WHO search stops at 25 users, but not for operators or a channel", async () => {
  await using server = await startServer();
  const [first] = await server.joined(
    "#c",
    ...Array.from({ length: 26 }, (_, index) => `u${index}`),
  );
  const count = async (asker, mask) =>
    (await asker.does(`WHO ${mask}`)).filter((line) => line.includes(" 352 ")).length;
  const op = await server.operator("op");
  assert.deepEqual([await count(first, "u*"), await count(first, "#c"), await count(op, "u*")], [
    25,
    26,
    26,
  ]);
});
