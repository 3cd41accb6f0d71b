import assert from "node:assert/strict";
import { TestClock } from "../support/clock.ts";
import { changeProfile } from "../support/change_profile.ts";
import { accountHolder, history, reader, say, startWithHistory, texts } from "./support.ts";

const EVER = "timestamp=2000-01-01T00:00:00.000Z";
const NEVER = "timestamp=2999-01-01T00:00:00.000Z";

const opening = async (client, query) => {
  await client.drain();
  return (await client.does(`CHATHISTORY ${query}`))[0];
};

Deno.test("what a guest wrote before registering stays in the conversation", async () => {
  const clock = new TestClock();
  await using server = await startWithHistory("", { clock });
  const [ann, bob] = [await accountHolder(server, "ann"), await reader(server, "Bob")];
  const first = await say(bob, "ann", "as a guest");
  await clock.advance(5);
  changeProfile(server, "Bob", { account: "Bob", accountId: "$bob" });
  const second = await say(bob, "ann", "registered");
  for (const online of [true, false]) {
    if (!online) await bob.does("QUIT").until("ERROR *");
    assert.deepEqual(await texts(ann, "LATEST bob * 9"), ["as a guest", "registered"]);
    assert.deepEqual(await texts(ann, `BEFORE bob msgid=${second.msgid} 9`), ["as a guest"]);
    assert.deepEqual(await texts(ann, `AFTER bob msgid=${first.msgid} 9`), ["registered"]);
    assert.match(await opening(ann, "LATEST BOB * 9"), / chathistory BOB$/);
  }
  assert.equal((await history(ann, `TARGETS ${EVER} ${NEVER} 9`)).length, 1);
  assert.deepEqual(await history(ann, `TARGETS ${EVER} timestamp=${second.time} 9`), []);
});

Deno.test("history is found under each nick that wrote it, and under the account's name", async () => {
  await using server = await startWithHistory();
  const [ann, bob] = [
    await accountHolder(server, "ann"),
    await accountHolder(server, "bob_", "b.b"),
  ];
  await say(bob, "ann", "from the phone");
  await bob.does("QUIT").until("ERROR *");
  assert.match((await history(ann, `TARGETS ${EVER} ${NEVER} 9`))[0], / TARGETS bob_ /);
  for (const name of ["BOB_", "b.b"]) {
    assert.deepEqual(await texts(ann, `LATEST ${name} * 9`), ["from the phone"]);
  }
  const heir = await accountHolder(server, "bob_", "cy");
  assert.deepEqual(await texts(ann, "LATEST bob_ * 9"), ["from the phone"]);
  assert.deepEqual(await texts(heir, "LATEST ann * 9"), []);
});

Deno.test("the last page says so, and no earlier page is short", async () => {
  await using server = await startWithHistory();
  const [ann] = await server.joined("#c", await reader(server, "ann"));
  const at = [];
  for (const text of "012") at.push(`msgid=${(await say(ann, "#c", text)).msgid}`);
  await ann.does("JOIN #d", "PRIVMSG #d :hi");
  const isLast = {
    "LATEST #c * 2": false,
    "LATEST #c * 3": true,
    [`LATEST #c ${at[0]} 2`]: true,
    [`BEFORE #c ${at[2]} 1`]: false,
    [`BEFORE #c ${at[0]} 1`]: true,
    [`AFTER #c ${at[0]} 1`]: false,
    [`AFTER #c ${at[1]} 1`]: true,
    [`AROUND #c ${at[1]} 2`]: false,
    [`AROUND #c ${at[1]} 3`]: true,
    [`BETWEEN #c ${at[2]} ${at[0]} 1`]: true,
    "AFTER #c msgid=unknown 1": false,
    [`TARGETS ${EVER} ${NEVER} 1`]: false,
    [`TARGETS ${EVER} ${NEVER} 2`]: true,
  };
  for (const [query, expected] of Object.entries(isLast)) {
    assert.equal(/^@\S*draft\/chathistory-end/.test(await opening(ann, query)), expected, query);
  }

  // This client can't be sent a TAGMSG.
  const capabilities = ["batch", "draft/chathistory", "draft/event-playback"];
  const [plain] = await server.joined("#c", await server.user("plain", { capabilities }));
  await ann.does("PRIVMSG #c :text", ...Array(3).fill("@+react=1 TAGMSG #c"));
  assert.deepEqual(await texts(plain, "LATEST #c * 1"), ["text"]);
});
