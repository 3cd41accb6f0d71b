import assert from "node:assert/strict";
import { on } from "node:events";
import irc from "irc-framework";
import { startDenircd } from "./support/daemons.ts";

const PATIENCE_MS = 30_000;

const EXPECTED = [
  ...["account-notify", "account-tag", "away-notify", "batch", "cap-notify", "chghost"],
  ...["echo-message", "extended-join", "invite-notify", "message-tags"],
  ...["multi-prefix", "server-time", "setname", "userhost-in-names"],
];

/** Runs `act`, and gives the first event of this name that fits. */
async function eventAfter(client, name, act, fits = () => true) {
  const events = on(client, name, { signal: AbortSignal.timeout(PATIENCE_MS) });
  act();
  for await (const [event] of events) if (fits(event)) return event;
}

async function member(port, nick) {
  const client = new irc.Client({
    host: "127.0.0.1",
    port,
    nick,
    auto_reconnect: false,
    enable_chghost: true,
    enable_echomessage: true,
    enable_setname: true,
  });
  await eventAfter(client, "motd", () => client.connect());
  await eventAfter(client, "userlist", () => client.join("#c"));
  client[Symbol.asyncDispose] = () => eventAfter(client, "close", () => client.quit());
  return client;
}

Deno.test("irc-framework negotiates its capabilities and chats", async () => {
  await using daemon = await startDenircd();
  await using alice = await member(daemon.port, "alice");
  await using bob = await member(daemon.port, "bob");
  assert.deepEqual(EXPECTED.filter((name) => !alice.network.cap.isEnabled(name)), []);

  const [heard, echo] = await Promise.all([
    eventAfter(bob, "privmsg", () => {}),
    eventAfter(alice, "privmsg", () => alice.say("#c", "grüß dich", { "+example.test/a": "b; c" })),
  ]);
  assert.deepEqual([heard.nick, heard.message], ["alice", "grüß dich"]);
  assert.equal(heard.tags["+example.test/a"], "b; c");
  assert.equal(heard.time, Date.parse(heard.tags.time));
  assert(heard.tags.msgid && heard.tags.msgid === echo.tags.msgid);

  const typing = await eventAfter(alice, "tagmsg", () => bob.tagmsg("#c", { "+typing": "active" }));
  assert.equal(typing.tags["+typing"], "active");
  const away = await eventAfter(alice, "away", () => bob.raw("AWAY", "at lunch"));
  assert.deepEqual([away.nick, away.message], ["bob", "at lunch"]);
  const renamed = await eventAfter(alice, "user updated", () => bob.raw("SETNAME", "Robert B"));
  assert.equal(renamed.new_gecos, "Robert B");

  await eventAfter(bob, "mode", () => bob.raw("MODE", "bob", "+B"));
  const { users } = await eventAfter(alice, "wholist", () => alice.who("#c"));
  const { real_name, away: isAway, bot } = users.find(({ nick }) => nick === "bob");
  assert.deepEqual([real_name, isAway, bot], ["Robert B", true, true]);

  await eventAfter(alice, "users offline", () => alice.addMonitor("rob"));
  const online = await eventAfter(alice, "users online", () => bob.changeNick("rob"));
  assert.match(online.nicks[0], /^rob\b/);
});
