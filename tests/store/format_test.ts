import assert from "node:assert/strict";
import { loggedIn } from "../accounts/support.ts";
import { startOnFixture } from "./fixtures.ts";

Deno.test("a database of format 1 opens with all that it holds", async () => {
  await using server = await startOnFixture(1);
  const ann = await loggedIn(server, "ann");
  await ann.does("CAP REQ :draft/chathistory draft/read-marker");
  await ann.does("ACCOUNT CERTS").gets(`NOTICE ann :${"ab".repeat(32)}`, "NOTICE ann :*: 1");
  await ann.does("MARKREAD #kept").gets("MARKREAD #kept *timestamp=2020-01-01T00:00:00.000Z");
  await ann.does("CHATHISTORY LATEST bob * 9").gets(":bob!* PRIVMSG ann :in private");

  const joined = (await ann.does("JOIN #kept key", "MODE #kept", "MODE #kept b")).join("\n");
  assert.match(
    joined,
    / 332 ann #kept :caf\xe9\n.* 324 ann #kept \+Pkl key 7\n.* 367 ann #kept bad!/s,
  );
  await ann.does("CHATHISTORY LATEST #kept * 9").gets(":bob!* PRIVMSG #kept :d\xe9j\xe0 vu");
  await ann.getsNothing();

  // It came from a [Channel], which this configuration lacks.
  assert.equal(server.daemon.live.network().channels.has("#configured"), false);

  const bans = server.daemon.live.network().bans.map(({ reason }) => reason).toObject();
  assert.deepEqual(bans, { "Kk!*@*": "local", "Gg!*@*": "global" });
});
