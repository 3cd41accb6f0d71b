import assert from "node:assert/strict";
import { changeProfile } from "../support/change_profile.ts";
import { TestClock } from "../support/clock.ts";
import { startServer } from "../support/server.ts";

const PATIENT = "[Limits]\nPingTimeout = 100000\n";

async function loggedIn(server, nick, account = nick) {
  const client = await server.user(nick);
  changeProfile(server, nick, { account, accountId: `$${account}` });
  await client.drain();
  return client;
}

Deno.test("j and W take only usable parameters, and members see them", async () => {
  await using server = await startServer();
  const [op] = await server.joined("#c", "op");
  for (const bad of ["j 5", "j 0:5", "j 5:0", "j 1:2:3", "j 1001:1", "W 0", "W 5s", "W 3601"]) {
    await op.does(`MODE #c +${bad}`).gets(`696 op #c ${bad[0]} * needs *`);
  }
  await op.does("MODE #c +j").gets("461 *");
  await op.does("MODE #c +jlW 3:10 9 5").gets("MODE #c +jlW 3:10 9 5");
  await op.does("MODE #c").gets("324 op #c +jlW 3:10 9 5", "329 *");
  await op.does("MODE #c -jW").gets("MODE #c -jW");
});

Deno.test("j refuses joins over its rate, and says for how long", async () => {
  const clock = new TestClock();
  await using server = await startServer(`${PATIENT}[Channel]\nName = #c\nModes = +j 2:600`, {
    clock,
  });
  await server.joined("#c", "a", "b");
  const late = await server.user("late");
  clock.advance(300_000);
  await late.does("JOIN #c").gets("480 late #c :*(+j)*try again in * seconds");
  assert.equal(server.daemon.usage.refusals.get("join_throttle"), 1);
  clock.advance(300_000);
  await late.does("JOIN #c").gets("JOIN *#c");
});

Deno.test("an operator's invitation and the list I pass j, but a member's doesn't", async () => {
  await using server = await startServer();
  const [op] = await server.joined("#c", "op");
  await op.does("MODE #c +jI 1:600 friend");
  const [member] = await server.joined("#c", "member");
  const [guest, friend] = await server.users("guest", "friend");
  await friend.does("JOIN #c").gets("JOIN *#c");
  await member.does("INVITE guest #c");
  await guest.does("JOIN #c").gets("INVITE *", "480 *");
  await op.does("INVITE guest #c");
  await guest.does("JOIN #c").gets("INVITE *", "JOIN *#c");
  await guest.does("PART #c", "JOIN #c").until("480 *");
});

Deno.test("accounts pass j once after a start, and once after losing a connection", async () => {
  const clock = new TestClock();
  await using server = await startServer(`${PATIENT}[Channel]\nName = #c\nModes = +j 1:3600`, {
    clock,
  });
  const alice = await loggedIn(server, "alice");
  await alice.does("JOIN #c").gets("JOIN *#c");
  await (await server.user("guest")).does("JOIN #c").gets("JOIN *#c");
  const bob = await loggedIn(server, "bob");
  await bob.does("JOIN #c").gets("JOIN *#c");
  await bob.does("PART #c", "JOIN #c").until("480 *");

  clock.advance(16 * 60_000);
  await (await loggedIn(server, "carol")).does("JOIN #c").gets("480 *");
  await alice.does("QUIT").until("ERROR *");
  const back = await loggedIn(server, "back", "alice");
  await back.does("JOIN #c").gets("JOIN *#c");
  await back.does("QUIT").until("ERROR *");
  await (await loggedIn(server, "again", "alice")).does("JOIN #c").gets("480 *");
});

Deno.test("W lets a member without a rank show one line, by whatever means", async () => {
  const clock = new TestClock();
  await using server = await startServer(PATIENT, { clock });
  const capabilities = ["message-tags", "batch", "draft/multiline"];
  const [op, al] = await server.joined("#c", "op", await server.user("al", { capabilities }));
  await op.does("MODE #c +W 600");
  await al.drain();
  const lines = ["@batch=m PRIVMSG #c :a", "@batch=m PRIVMSG #c :b"];
  await al.does("BATCH +m draft/multiline #c", ...lines, "BATCH -m").gets("404 *one line*");
  await al.does("@+typing=active TAGMSG #c", "PRIVMSG #c :one").getsNothing();
  await al.does("PRIVMSG #c :spam").gets("404 al #c :*(+W)*try again in * seconds");
  await al.does("@+draft/react=spam TAGMSG #c").gets("404 *");
  await al.does("@+typing=spam TAGMSG #c").gets("404 *");
  await al.does("NOTICE #c :spam", "PRIVMSG @#c :spam", "TOPIC #c :spam", "PART #c :spam");
  await al.does("NICK al2", "PRIVMSG #c :spam", "JOIN #c", "PRIVMSG #c :spam");
  assert.deepEqual((await op.drain()).filter((line) => line.includes("spam")), []);

  clock.advance(600_000);
  await al.does("PRIVMSG #c :two").getsNothing();
  await op.does("MODE #c +v al2").gets("PRIVMSG #c :two", "MODE *");
  await al.does("PRIVMSG #c :three", "PRIVMSG #c :four");
  await op.gets("PRIVMSG #c :three", "PRIVMSG #c :four");
});

Deno.test("the connections of an account share one wait", async () => {
  await using server = await startServer("[Channel]\nName = #c\nModes = +W 600");
  const [one, two, other] = await server.joined(
    "#c",
    await loggedIn(server, "one", "alice"),
    await loggedIn(server, "two", "alice"),
    "other",
  );
  await one.does("PRIVMSG #c :hi").getsNothing();
  await two.does("PRIVMSG #c :hi").gets("PRIVMSG *", "404 *");
  await other.does("PRIVMSG #c :hi").until("PRIVMSG *");
  await other.getsNothing();
});
