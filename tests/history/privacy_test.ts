import assert from "node:assert/strict";
import { THIS_SERVER } from "../../src/state/server.ts";
import { changeProfile } from "../support/change_profile.ts";
import {
  accountHolder,
  history,
  reader,
  say,
  startWithHistory,
  texts,
  withHistory,
} from "./support.ts";

const ALL_TARGETS = "TARGETS timestamp=2000-01-01T00:00:00Z timestamp=2999-01-01T00:00:00Z 9";

async function quit(...clients) {
  for (const client of clients) await client.does("QUIT").until("ERROR *");
}

Deno.test("only members read a channel, and outsiders can't tell whether it exists", async () => {
  await using server = await startWithHistory();
  const [ann] = await server.joined("#c", await reader(server, "ann"));
  await say(ann, "#c", "inside");
  const oper = await server.operator("oper");
  for (const name of ["#c", "#none"]) {
    await oper.does(`CHATHISTORY LATEST ${name} * 5`)
      .gets(`FAIL CHATHISTORY INVALID_TARGET LATEST ${name} :You are not in that channel`);
  }
  const [bob] = await server.joined("#c", await reader(server, "bob"));
  assert.deepEqual(await texts(bob, "LATEST #c * 5"), ["inside"]);
  await ann.does("KICK #c bob");
  await bob.does("CHATHISTORY LATEST #c * 5").gets("KICK *", "FAIL CHATHISTORY INVALID_TARGET *");
  assert.deepEqual(await history(bob, ALL_TARGETS), []);
});

Deno.test("a channel made anew has no past, and a +P one keeps its own over a restart", async () => {
  const config = "[Options]\nOperCanUseMode = yes\n[Channel]\nName = #fixed";
  await using server = await startWithHistory(config);
  const oper = await server.operator("oper");
  await oper.does("JOIN #gone,#kept,#fixed", "MODE #kept +P");
  await oper.does("PRIVMSG #gone,#kept,#fixed :old", "JOIN 0");
  for (const restart of [false, true]) {
    if (restart) {
      await server.stop().then(() => server.start(withHistory(config)));
    }
    const late = await reader(server, "late");
    await late.does("JOIN #gone,#kept,#fixed");
    assert.deepEqual(await texts(late, "LATEST #gone * 5"), []);
    assert.deepEqual(await texts(late, "LATEST #kept * 5"), ["old"]);
    assert.deepEqual(await texts(late, "LATEST #fixed * 5"), ["old"]);
  }
});

Deno.test("a STATUSMSG shows only to those who held the rank when it was sent", async () => {
  await using server = await startWithHistory();
  const [op, bob] = await server.joined(
    "#c",
    await reader(server, "op"),
    await reader(server, "bob"),
  );
  await op.does("PRIVMSG +#c :early", "MODE #c +v bob", "PRIVMSG +#c :voices", "PRIVMSG @#c :ops");
  assert.deepEqual(await texts(op, "LATEST #c * 9"), ["early", "voices", "ops"]);
  assert.deepEqual(await texts(bob, "LATEST #c * 9"), ["voices"]);
  await op.does("MODE #c +o bob", "PRIVMSG @#c :welcome");
  assert.deepEqual(await texts(bob, "LATEST #c * 9"), ["voices", "welcome"]);
  await op.does("MODE #c -ov bob bob");
  assert.deepEqual(await texts(bob, "LATEST #c * 9"), []);
  assert.deepEqual(await history(bob, ALL_TARGETS), []);
});

Deno.test("private history follows the account, and not the nick", async () => {
  await using server = await startWithHistory();
  const [ann, bob] = [await accountHolder(server, "ann"), await accountHolder(server, "bob")];
  await say(ann, "bob", "secret");
  await bob.does("NICK rob");
  await say(bob, "ann", "answer");
  assert.deepEqual(await texts(ann, "LATEST rob * 5"), ["secret", "answer"]);
  await quit(ann, bob);

  const impostor = await reader(server, "ann");
  await impostor.does("CHATHISTORY LATEST bob * 5").gets("FAIL CHATHISTORY INVALID_TARGET *");
  assert.deepEqual(await history(impostor, ALL_TARGETS), []);
  changeProfile(server, "ann", { account: "ann" });
  await impostor.does("CHATHISTORY LATEST bob * 5").gets("FAIL CHATHISTORY INVALID_TARGET *");
  changeProfile(server, "ann", { account: "eve", accountId: "$eve" });
  assert.deepEqual(await texts(impostor, "LATEST bob * 5"), []);

  const phone = await accountHolder(server, "phone", "ann");
  assert.deepEqual(await texts(phone, "LATEST BOB * 5"), ["secret", "answer"]);
});

Deno.test("a conversation with a guest belongs to the account alone", async () => {
  await using server = await startWithHistory();
  const [ann, guest] = [await accountHolder(server, "ann"), await reader(server, "guest")];
  await say(guest, "ann", "hello");
  await quit(guest);
  const heir = await accountHolder(server, "guest");
  assert.deepEqual(await texts(heir, "LATEST ann * 5"), []);
  assert.deepEqual(await texts(ann, "LATEST guest * 5"), ["hello"]);
});

Deno.test("what goes to a service, between guests or into the log is never written", async () => {
  await using server = await startWithHistory();
  const { live, log, store } = server.daemon;
  const names = { nick: "NickServ", username: "s", host: "s", realname: "s" };
  const service = { id: live.newId(), server: THIS_SERVER, service: true, ...names };
  live.commit({ kind: "introduce", user: service });
  const [ann] = await server.joined("&SERVER", await accountHolder(server, "ann"));
  const [guest] = await server.users("guest", "other");
  await ann.does(
    "PRIVMSG NickServ :IDENTIFY hidden",
    "SQUERY NickServ :hidden",
    "PRIVMSG ann :kept",
  );
  await guest.does("PRIVMSG other :hidden");
  log.notice("hidden");
  assert.deepEqual(await texts(ann, "LATEST NickServ * 5"), []);
  assert.deepEqual(await texts(ann, "LATEST &SERVER * 5"), []);
  await store.flush();
  await server.stop();
  const file = new TextDecoder().decode(await Deno.readFile(`${server.folder}/denircd.db`));
  assert.deepEqual([file.includes("kept"), file.includes("hidden")], [true, false]);
});
