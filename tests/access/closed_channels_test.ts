import assert from "node:assert/strict";
import { restart, startWithAccounts } from "../accounts/support.ts";
import { startServer } from "../support/server.ts";

Deno.test("a [Channel] whose limit or key is missing or unusable stays closed, as in ngIRCd", async () => {
  const cases = [
    ["Modes = l\nMaxUsers = 0", "471"],
    ["Modes = l", "471"],
    ["Modes = +l 0", "471"],
    ["Modes = +l many", "471"],
    ["Modes = k", "475"],
    ["Modes = +k a,b", "475"],
  ];
  const config = cases.map(([lines], index) => `[Channel]\nName = #c${index}\n${lines}\n`).join("");
  await using server = await startWithAccounts(config);
  await restart(server, config);
  const [ann, oper] = [await server.user("ann"), await server.operator("oper")];
  for (const [index, [, numeric]] of cases.entries()) {
    await ann.does(`JOIN #c${index}`, `JOIN #c${index} a`).gets(`${numeric} *`, `${numeric} *`);
    await oper.does(`JOIN #c${index}`).until(`366 oper #c${index} *`);
  }
});

Deno.test("a bare k admits those who have a key in the KeyFile", async () => {
  await using server = await startServer(async (folder) => {
    await Deno.writeTextFile(`${folder}/keys`, "*:ann:sesame\n");
    return `[Channel]\nName = #c\nModes = k\nKeyFile = ${folder}/keys`;
  });
  const [ann, bob] = await server.users("ann", "bob");
  await bob.does("JOIN #c sesame").gets("475 *");
  await ann.does("JOIN #c sesame").gets("JOIN :#c");
});

Deno.test("with a database, a ban on a cloak holds across a reload and a restart", async () => {
  const config = "[Options]\nCloakHost = %x.cloak\nOperCanUseMode = yes\n[Channel]\nName = #c";
  const cloakOn = async (server, nick) =>
    (await (await server.user(nick)).drain())[0].match(/ 396 \S+ (\S+)/)[1];
  await using server = await startWithAccounts(config);
  const cloak = await cloakOn(server, "ann");
  await (await server.operator("oper")).does(`MODE #c +b *!*@${cloak}`);
  await server.daemon.reload();
  assert.equal(await cloakOn(server, "bob"), cloak);
  await restart(server, config);
  await (await server.user("ann")).does("JOIN #c").until("474 ann #c :*");

  await using other = await startWithAccounts(config);
  assert.notEqual(await cloakOn(other, "ann"), cloak);
});
