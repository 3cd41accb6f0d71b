import assert from "node:assert/strict";
import { backUp } from "../../src/store/back_up.ts";
import { QUICK_HASH, restart, startWithAccounts, withAccounts } from "../accounts/support.ts";
import { addAccounts, HISTORY, member } from "../chanserv/support.ts";
import { startServer } from "../support/server.ts";
import { reader, say, texts } from "./support.ts";

const ALL = "LATEST #c * 50";

async function start(extra = "") {
  const server = await startWithAccounts(HISTORY + extra);
  await addAccounts(server, "ann", "bob", "cat");
  return server;
}

/** What an account reads once it has joined #c. */
async function readBy(server, name) {
  const [client] = await server.joined("#c", await member(server, name));
  return await texts(client, ALL);
}

Deno.test("an account reads what was said in its presence, and nobody else does", async () => {
  await using server = await start();
  const [ann, bob] = [await member(server, "ann"), await member(server, "bob")];
  await ann.does("JOIN #c", "PRIVMSG #c :alone");
  await bob.does("JOIN #c");
  await ann.does("PRIVMSG #c :both", "PRIVMSG @#c :operators", "KICK #c bob", "PRIVMSG #c :kicked");
  await ann.does("PART #c");
  const [guest] = await server.joined("#c", await reader(server, "guest"));
  await say(guest, "#c", "strangers");
  await restart(server, HISTORY);

  const [next] = await server.joined("#c", await reader(server, "guest"));
  await say(next, "#c", "now");
  assert.deepEqual(await texts(next, ALL), ["now"]);
  assert.deepEqual(await readBy(server, "ann"), ["alone", "both", "kicked", "now"]);
  assert.deepEqual(await readBy(server, "bob"), ["both", "now"]);
  assert.deepEqual(await readBy(server, "cat"), ["now"]);
});

Deno.test("pages and anchors run across stays that overlap", async () => {
  await using server = await start();
  const [ann, twin] = [await member(server, "ann"), await member(server, "twin", "ann")];
  const said = [];
  for (const round of "abc") {
    await server.joined("#c", ann, twin);
    for (const n of "12") said.push(await say(ann, "#c", round + n));
    for (const client of [ann, twin]) await client.does("PART #c");
  }
  await ann.does("JOIN #c");
  const at = (index) => `msgid=${said[index].msgid}`;
  assert.deepEqual(await texts(ann, "LATEST #c * 3"), ["b2", "c1", "c2"]);
  assert.deepEqual(await texts(ann, `BEFORE #c ${at(3)} 2`), ["a2", "b1"]);
  assert.deepEqual(await texts(ann, `AFTER #c ${at(0)} 4`), ["a2", "b1", "b2", "c1"]);
  assert.deepEqual(await texts(ann, `BETWEEN #c ${at(1)} ${at(4)} 9`), ["b1", "b2"]);
});

Deno.test("a stay begins at a login, ends at a logout, and goes with its account", async () => {
  await using server = await start();
  const [guest] = await server.joined("#c", await reader(server, "guest"));
  for (const line of ["NS IDENTIFY ann sesame", "NS LOGOUT", "PART #c"]) {
    await guest.does(`PRIVMSG #c :before ${line.split(" ")[1]}`, line);
  }
  const [ann] = await server.joined("#c", await member(server, "ann"));
  assert.deepEqual(await texts(ann, ALL), ["before LOGOUT"]);
  await ann.does("NS DROP sesame", "QUIT").until("ERROR *");
  await addAccounts(server, "ann");
  assert.deepEqual(await readBy(server, "ann"), []);
});

Deno.test("a stay that a kill has left open ends where the record does", async () => {
  const lobby = "[Channel]\nName = #c\n";
  await using first = await start(lobby);
  const [ann] = await first.joined("#c", await member(first, "ann"));
  await say(ann, "#c", "seen");
  await first.daemon.store.flush();
  // A copy of a running daemon's database is what a kill leaves behind.
  await using server = await startServer(async (folder) => {
    await backUp(`${first.folder}/denircd.db`, `${folder}/denircd.db`, () => {});
    return withAccounts(HISTORY + lobby)(folder);
  }, QUICK_HASH);
  const bob = await member(server, "bob");
  await bob.does("JOIN #c", "PRIVMSG #c :missed");
  await restart(server, HISTORY);
  assert.deepEqual(await readBy(server, "ann"), ["seen"]);
});

Deno.test("since-join outlasts an account's connection, but not its PART", async () => {
  await using server = await start();
  const [ann, early] = await server.joined(
    "#c",
    await member(server, "ann"),
    await reader(server, "early"),
  );
  await ann.does("CS REGISTER #c", "PRIVMSG #c :old", "CS SET HISTORY #c since-join");
  const [bob, cat] = [await member(server, "bob"), await member(server, "cat")];
  const [guest] = await server.joined("#c", await reader(server, "guest"), bob, cat);
  await say(ann, "#c", "present");
  for (const client of [guest, early]) assert.deepEqual(await texts(client, ALL), ["present"]);
  await bob.does("QUIT").until("ERROR *");
  await cat.does("PART #c");
  await say(ann, "#c", "absent");
  await restart(server, HISTORY);
  assert.deepEqual(await readBy(server, "bob"), ["present", "absent"]);
  assert.deepEqual(await readBy(server, "cat"), ["present"]);
});

Deno.test("with history off, nothing is stored or shown", async () => {
  await using server = await start();
  const ann = await member(server, "ann");
  await ann.does("JOIN #c", "CS REGISTER #c", "PRIVMSG #c :old", "CS SET #c HISTORY off");
  await say(ann, "#c", "unrecorded");
  assert.deepEqual(await texts(ann, ALL), []);
  await ann.does("CS SET HISTORY #c all");
  await restart(server, HISTORY);
  assert.deepEqual(await readBy(server, "bob"), ["old"]);
});
