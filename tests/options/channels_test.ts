import assert from "node:assert/strict";
import { startServer } from "../support/server.ts";

Deno.test("a [Channel] has its topic and each line of its modes, and stays when empty", async () => {
  await using server = await startServer(
    "[Channel]\nName = c\nTopic = a # b\nModes = tmk key\nModes = -m+l 5\nModes = +b bo",
  );
  const [al, bo] = await server.users("al", "bo");
  await al.does("JOIN #c").gets("475 al #c :*");
  await bo.does("JOIN #c key").gets("474 bo #c :*");
  await al.does("JOIN #c key", "PART #c");
  await al.does("JOIN #c key").gets("JOIN :#c", "332 al #c :a # b", "333 *", "353 al = #c :al");
  await al.does("MODE #c").until("324 al #c +Ptkl key 5");
});

Deno.test("Key and MaxUsers count where Modes has k and l", async () => {
  const older = "Key = key\nMaxUsers = 1\n";
  await using server = await startServer(
    `[Channel]\nName = #on\nModes = lk\n${older}[Channel]\nName = #off\n${older}`,
  );
  const [al, bo] = await server.joined("#off", "al", "bo");
  await al.does("NAMES #off").gets("353 al = #off :*bo*", "366 *");
  await al.does("JOIN #on").gets("475 al #on :*");
  await al.does("JOIN #on key").gets("JOIN :#on");
  await bo.does("JOIN #on key").gets("471 bo #on :*");
});

Deno.test("a KeyFile gives keys to particular users, and is read at each JOIN", async () => {
  await using server = await startServer((folder) =>
    `[Channel]\nName = #c\nModes = +k shared\nKeyFile = ${folder}/keys`
  );
  const [al, bo, cy] = await server.users("al", "bo", "cy");
  await server.joined("&SERVER", cy);
  await al.does("JOIN #c mine").gets("475 al #c :*");
  await cy.gets("PRIVMSG &SERVER :Can't read the key file of #c: No such file or directory");
  await Deno.writeTextFile(`${server.folder}/keys`, "\ufeff*:AL:mine\r\n~b*:*:ours\r\n");
  await bo.does("JOIN #c mine").gets("475 bo #c :*");
  await cy.does("JOIN #c ours", "JOIN #c").gets("475 cy #c :*", "475 cy #c :*");
  await al.does("JOIN #c mine").gets("JOIN :#c");
  await bo.does("JOIN #c ours").gets("JOIN :#c");
  await cy.does("JOIN #c shared").gets("JOIN :#c");
});

Deno.test("Autojoin takes new users into the channels that admit them", async () => {
  await using server = await startServer(
    "[Channel]\nName = #shut\nModes = i\nAutojoin = yes\n[Channel]\nName = #quiet\n" +
      "[Channel]\nName = #open\nAutojoin = yes",
  );
  const lines = await (await server.user("al")).drain();
  assert.deepEqual(lines.filter((it) => / JOIN /.test(it)), [":al!~al@127.0.0.1 JOIN :#open"]);
});
