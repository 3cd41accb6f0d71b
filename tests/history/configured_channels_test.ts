import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { reader, say, startWithHistory, texts, withHistory } from "./support.ts";

const block = (name, rest = "") =>
  `[Options]\nOperCanUseMode = yes\n[Channel]\nName = ${name}\n${rest}`;

const restart = (server, config) => server.stop().then(() => server.start(withHistory(config)));
const reload = (server, config) => server.reload(withHistory(config));
const quit = (client) => client.does("QUIT").until("ERROR *");

/** Joins, reads the history and leaves. */
async function visit(server, key = "") {
  const visitor = await reader(server, "visitor");
  await visitor.does(`JOIN #team ${key}`).until("366 *");
  const found = await texts(visitor, "LATEST #team * 9");
  await quit(visitor);
  return found;
}

/** A server whose #team holds one message, and is empty. */
async function withOldMessage(rest, ...commands) {
  const server = await startWithHistory(block("#team", rest));
  const oper = await server.operator("oper");
  await oper.does("JOIN #team", "PRIVMSG #team :old", ...commands);
  await quit(oper);
  return server;
}

Deno.test("a [Channel] keeps its history through a typo, at a reload or a start", async () => {
  await using server = await withOldMessage();
  for (const mistype of [reload, restart]) {
    for (const mend of [reload, restart]) {
      await mistype(server, block("#taem"));
      assert.deepEqual(await visit(server), []);
      await mend(server, block("#team"));
      assert.deepEqual(await visit(server), ["old"]);
    }
  }
});

Deno.test("a [Channel] keeps its history and its key through -P and a restart", async () => {
  await using server = await withOldMessage("", "MODE #team -P", "MODE #team +k key");
  await restart(server, block("#team"));
  await (await server.user("stranger")).does("JOIN #team").gets("475 *");
  assert.deepEqual(await visit(server, "key"), ["old"]);
});

Deno.test("a block that comes back changed withdraws what it has lost", async () => {
  await using server = await withOldMessage("Modes = +k key");
  await reload(server, "");
  await reload(server, block("#team"));
  assert.deepEqual(await visit(server), ["old"]);
});

Deno.test("those who made an open channel anew get its history when the block is back", async () => {
  await using server = await withOldMessage();
  await reload(server, block("#taem"));
  const [ann] = await server.joined("#team", await reader(server, "ann"));
  await say(ann, "#team", "new");
  await reload(server, block("#team"));
  assert.deepEqual(await texts(ann, "LATEST #team * 9"), ["old", "new"]);
});

Deno.test("whoever took the name of a closed channel reads nothing, and keeps no way in", async () => {
  const closed = block("#team", "Modes = +k key");
  await using server = await withOldMessage("Modes = +k key");
  await reload(server, block("#taem"));
  const [eve] = await server.joined("#team", await reader(server, "eve"));
  await say(eve, "#team", "new");
  await reload(server, closed);
  await eve.does("MODE #team -k key");
  assert.deepEqual(await texts(eve, "LATEST #team * 9"), ["new"]);
  await eve.does("PART #team", "JOIN #team").gets("PART *", "475 *");
  assert.deepEqual(await visit(server, "key"), ["old", "new"]);
});

Deno.test("RESTART is refused while the store fails, whether or not writes wait", async () => {
  await using server = await startWithHistory();
  const [oper] = await server.joined("#c", await server.operator("oper"));
  await server.daemon.store.flush();
  const lock = new DatabaseSync(`${server.folder}/denircd.db`, { timeout: 9000 });
  lock.exec("BEGIN IMMEDIATE");
  const refusal = "NOTICE oper :RESTART refused, as the store is failing: database is locked";
  await oper.does("RESTART").gets(refusal);
  await oper.does("PRIVMSG #c :waiting", "RESTART").gets(refusal);
  lock.close();
  await oper.does("RESTART").until("ERROR *");
  assert.equal(await server.daemon.stopped, "restart");
});
