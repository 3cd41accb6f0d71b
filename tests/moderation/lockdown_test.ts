import assert from "node:assert/strict";
import { addAccount, loggedIn, restart, startWithAccounts } from "../accounts/support.ts";
import { GATEWAY, isTurnedAway, userFrom } from "../operating/support.ts";
import { TestClock } from "../support/clock.ts";

const EARLY = "RegisterBeforeConnect = yes\n";

Deno.test("each level of LOCKDOWN adds a restriction on guests, until its time is over", async () => {
  const clock = new TestClock();
  await using server = await startWithAccounts(EARLY, { clock });
  await addAccount(server, "ann");
  const root = await server.operator("root");
  const [ann, bob] = await server.joined("#a", await loggedIn(server, "ann"), "bob");

  await root.does("LOCKDOWN 1 30 :a raid").gets(
    "NOTICE root :*level 1 by root for 1 more minute (a raid)*",
  );
  await bob.does("REGISTER * * sesame").gets(
    "FAIL REGISTER TEMPORARILY_UNAVAILABLE * :No new accounts*",
  );
  await bob.does("NS REGISTER sesame").gets("NOTICE bob :No new accounts*");
  await (await server.connect()).does("NICK cat", "REGISTER * * sesame").gets("FAIL REGISTER *");
  await bob.does("PRIVMSG #a :one").getsNothing();

  await root.does("LOCKDOWN 2 30");
  await bob.does("PRIVMSG #a,ann,root :two", "TOPIC #a :two").gets(
    "404 *",
    "531 *",
    "NOTICE bob :*topic*",
  );
  await bob.does("INVITE ann #two").gets("531 *");
  await root.gets("PRIVMSG root :two");
  await ann.does("PRIVMSG #a :three", "MODE #a +v bob").gets("PRIVMSG #a :one", "MODE *");
  await bob.does("PRIVMSG #a :four");
  await ann.gets("PRIVMSG #a :four");
  const dan = await server.user("dan");

  await root.does("LOCKDOWN 3 30");
  await isTurnedAway(await server.connect(), /Only users who log in/);
  await loggedIn(server, "ann2", "ann");
  await dan.does("NS IDENTIFY ann sesame", "PRIVMSG bob :five");
  await bob.until("PRIVMSG bob :five");
  assert.deepEqual(Object.fromEntries(server.daemon.usage.refusals), {
    lockdown_account: 3,
    lockdown_speech: 4,
    lockdown_guest: 1,
  });
  assert.doesNotMatch(server.logged.join("\n"), /Refused/);

  clock.advance(30_000);
  await root.does("LOCKDOWN").gets("NOTICE root :There is no lockdown");
  await addAccount(server, "eve");
});

Deno.test("a lockdown outlasts a restart, spares a trusted class, and can be ended", async () => {
  const config = `${GATEWAY}[Class]\nName = staff\nAddresses = 127.9.0.0/16\nTrusted = yes\n`;
  await using server = await startWithAccounts(config);
  const root = await server.operator("root");
  for (const bad of ["4 1h", "3", "3 0", "3 8d", "3 soon"]) {
    await root.does(`LOCKDOWN ${bad}`).gets("FAIL LOCKDOWN INVALID_PARAMS *");
  }
  await root.does("LOCKDOWN 3 1h");
  await restart(server, config);
  await isTurnedAway(await server.connect(), /for 60 more minutes/);
  const staff = await userFrom(server, "127.9.0.1", "staff");
  await staff.does("LOCKDOWN OFF").gets("481 *");
  await staff.does("OPER root secret", "LOCKDOWN off");
  await restart(server, config);
  await server.user("guest");
});
