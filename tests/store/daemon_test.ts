import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { restart, startWithAccounts, withAccounts } from "../accounts/support.ts";
import { startServer } from "../support/server.ts";
import { column, temporaryFile } from "./support.ts";

Deno.test("without a database nothing is written, and a reload can't add one", async () => {
  await using server = await startServer();
  await (await server.operator("op")).does("KLINE a!b@c 0 :x", "JOIN #c", "MODE #c +P");
  const storage = `[Storage]\nDatabase = ${server.folder}/new.db`;
  assert.match(await server.reload(storage), /"Database" needs a restart/);
  assert.deepEqual([...Deno.readDirSync(server.folder)].map(({ name }) => name), ["ngircd.conf"]);
});

Deno.test("bans are durable when acknowledged, and outlast a restart", async () => {
  await using server = await startWithAccounts();
  const op = await server.operator("op");
  await op.does("KLINE k!*@* 3600 :one", "GLINE g!*@* 0 :two", "KLINE x!*@* 0 :x", "KLINE x!*@*");
  const stored = await column(`${server.folder}/denircd.db`, "SELECT mask FROM bans ORDER BY mask");
  assert.deepEqual(stored, ["g!*@*", "k!*@*"]);
  const { bans } = server.daemon.live.network();
  await restart(server);
  assert.deepEqual(server.daemon.live.network().bans.toObject(), bans.toObject());
  await (await server.connect()).does("NICK k", "USER k 0 * :k").until("ERROR *one*K-Line*");
});

Deno.test("+P channels outlast a restart, and the configuration wins", async () => {
  await using server = await startWithAccounts("[Options]\nOperCanUseMode = yes");
  const op = await server.operator("op");
  await op.does(
    "JOIN #kept,#conf,#dropped,#plain",
    "MODE #kept +Pmklb key 7 bad!*@*",
    "TOPIC #kept :caf\xe9",
    "MODE #conf +Pk old",
    "TOPIC #conf :old",
    "MODE #dropped +P",
    "MODE #dropped -P",
  );
  const channel = (name) => server.daemon.live.network().channels.get(name);
  const before = { ...channel("#kept"), members: undefined };
  await restart(server, "[Channel]\nName = #conf\nTopic = new\nModes = +k new");
  assert.deepEqual({ ...channel("#kept"), members: undefined }, before);
  assert.deepEqual([channel("#conf").topic.text, channel("#conf").password], ["new", "new"]);
  assert.deepEqual([channel("#dropped"), channel("#plain")], [undefined, undefined]);
});

Deno.test("a second daemon on the same file is refused", async () => {
  await using server = await startWithAccounts();
  const same = `[Storage]\nDatabase = ${server.folder}/denircd.db`;
  await assert.rejects(startServer(same), /Can't use the database .*: another daemon/);
});

Deno.test("a database that can't be opened is named once, with the file at fault", async () => {
  using file = temporaryFile();
  const refuses = (path, reason) =>
    assert.rejects(startServer(`[Storage]\nDatabase = ${path}`), {
      message: `Can't use the database ${path}: ${reason}`,
    });
  await refuses(file.folder, "Is a directory");
  Deno.mkdirSync(`${file.location}.lock`);
  await refuses(file.location, "its lock file: Is a directory");
  await refuses(`${file.location}/below/x.db`, "its folder: Not a directory");
});

Deno.test("with a locked file chat goes on, and operators are told", async () => {
  await using server = await startWithAccounts();
  const [op, guest] = await server.joined("#c", await server.operator("op"), "guest");
  await op.does("JOIN &SERVER");
  using other = new DatabaseSync(`${server.folder}/denircd.db`, { timeout: 9000 });
  other.exec("BEGIN IMMEDIATE");
  await op.send("KLINE k!*@* 0 :one");
  await guest.does("PRIVMSG #c :still here").getsNothing();
  await op.until("PRIVMSG &SERVER :The store is failing: database is locked");
  await op.until("NOTICE op :*in force, but not yet stored*");
  other.exec("ROLLBACK");
  await op.until("PRIVMSG &SERVER :The store works again.");
  assert.deepEqual(await column(`${server.folder}/denircd.db`, "SELECT mask FROM bans"), ["k!*@*"]);
});

Deno.test("what leaves the configuration between two starts is withdrawn", async () => {
  const block = (name, rest = "") => `[Channel]\nName = ${name}\n${rest}\n`;
  await using server = await startWithAccounts(
    "[Options]\nOperCanUseMode = yes\n" + block("#gone") +
      block("#c", "Topic = old\nModes = +mk key +b old!*@*\nModes = +l 5"),
  );
  const op = await server.operator("op");
  await op.does("JOIN #c key", "MODE #c +sb-l own!*@*");
  const channel = (name) => server.daemon.live.network().channels.get(name);
  const { incarnation } = channel("#c");
  for (let starts = 0; starts < 2; starts++) {
    await restart(server, block("#c", "Modes = +l 5"));
    const { modes, password, limit, topic, lists } = channel("#c");
    assert.deepEqual(
      [[...modes].sort().join(""), password, limit, topic, lists.b.map(({ text }) => text)],
      ["Pls", undefined, 5, undefined, ["own!*@*"]],
    );
    assert.deepEqual([channel("#c").incarnation, channel("#gone")], [incarnation, undefined]);
  }

  // A channel that the configuration has let go is the operators' to keep.
  await server.reload(withAccounts("[Options]\nOperCanUseMode = yes"));
  await (await server.operator("op")).does("JOIN #c", "MODE #c +P");
  await restart(server);
  assert.match(channel("#c").modes, /P/);
});
