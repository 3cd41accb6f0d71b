import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { startServer } from "../support/server.ts";

const ENTRY = ["NICK al", "USER al 0 * :A"];

Deno.test("OPER needs the name, the password and the mask", async () => {
  await using server = await startServer(
    "[Operator]\nName = far\nPassword = secret\nMask = *!*@elsewhere.test",
  );
  const al = await server.user("al");
  for (const given of ["root wrong", "nobody secret", "far secret"]) {
    await al.does(`OPER ${given}`).gets("464 al :*");
  }
  for (const line of ["KILL al :x", "KLINE al", "GLINE al", "REHASH", "RESTART", "DIE"]) {
    await al.does(line).gets("481 al :*");
  }
  await al.does("OPER root secret").gets("MODE al :+o", "381 al :*");
});

Deno.test("KILL tells the victim and the neighbours who did it", async () => {
  await using server = await startServer();
  const [al, bo] = await server.joined("#c", "al", "bo");
  const op = await server.operator("op");
  await op.does("KILL no :x", "KILL irc.test :x", "KILL al :Go").gets("401 op no :*", "483 op :*");
  assert.match((await al.isClosed()).at(-1), /^ERROR :.*KILLed by op: Go/);
  await bo.gets(":al!* QUIT :KILLed by op: Go");
});

for (const scope of "KG") {
  Deno.test(`a ${scope}-line hits at once, and holds until it is lifted`, async () => {
    await using server = await startServer();
    const [al, op] = [await server.user("al"), await server.operator("op")];
    await op.does(`${scope}LINE al soon :x`).gets(`461 op ${scope}LINE :*`);
    await op.does(`${scope}LINE *!~al@* 0 :No`, `STATS ${scope}`)
      .gets(`216 op ${scope} *!~al@* 0 :No`, "219 *");
    await al.until(`ERROR :*${scope}-Line by "op": "No")`);
    await (await server.connect()).does(...ENTRY).gets(`ERROR :*"No" (${scope}-Line))`);
    await op.does(`${scope}LINE *!~al@*`);
    await (await server.connect()).does(...ENTRY).gets("001 al :*");
  });

  Deno.test(`a timed ${scope}-line ends by itself`, async () => {
    await using server = await startServer();
    const op = await server.operator("op");
    await op.does(`${scope}LINE al 1 :Short`, `${scope}LINE bo 1000 :Long`);
    while ((await op.does(`STATS ${scope}`)).length > 2) await delay(100);
    await op.does(`STATS ${scope}`).gets(`216 op ${scope} bo!*@* 1* :Long`);
    await (await server.connect()).does(...ENTRY).gets("001 al :*");
  });
}

Deno.test("REHASH applies the file, or tells the operator why it can't", async () => {
  await using server = await startServer();
  const op = await server.operator("op");
  await server.writeConfig("[Global]\nMotdPhrase = Second");
  await op.does("REHASH", "MOTD").gets("382 op :*", "375 *", "372 op :- Second", "376 *");
  await server.writeConfig("[Global]\nMotdPhrase = Third\nName = nodot");
  await op.does("REHASH", "MOTD")
    .gets("382 op :*", "NOTICE op :Reload failed: *nodot*", "375 *", "372 op :- Second");
});

for (const [line, outcome] of [["DIE :Bye", "exit"], ["RESTART", "restart"]]) {
  Deno.test(`${line} says goodbye to everyone`, async () => {
    await using server = await startServer();
    const al = await server.user("al");
    await (await server.operator("op")).send(line);
    if (outcome === "exit") await al.gets("NOTICE al :Bye");
    assert.match((await al.isClosed()).at(-1), /^ERROR :.*Server going down/);
    assert.equal(await server.daemon.stopped, outcome);
  });
}
