import assert from "node:assert/strict";
import { HISTORY_POLICY } from "../../src/state/channel.ts";
import { THIS_SERVER } from "../../src/state/server.ts";
import { runDenircd } from "../accounts/support.ts";
import { TestClock } from "../support/clock.ts";
import { until } from "../support/waiting.ts";
import {
  ALL_ON,
  device,
  leave,
  membersOf,
  startWithPresence,
  textsIn,
  userOf,
  withPresence,
} from "./support.ts";

const DAY_MS = 86_400_000;

Deno.test("an always-on user is back after a restart, with ranks and the channel as it was", async () => {
  await using server = await startWithPresence();
  const [ann, bob] = await server.joined(
    "#c",
    await device(server, "ann"),
    await device(server, "bob"),
    "cy",
  );
  await ann.does(
    "JOIN #gone,#kicked",
    "MODE #c +kvb key bob x!*@*",
    "TOPIC #c :news",
    "PART #gone",
  );
  await bob.does("JOIN #kicked");
  await ann.does(
    "KICK #kicked bob",
    "OPER root secret",
    "MODE ann +iF",
    "NICK annie",
    "PRIVMSG #c :kept",
  );
  await leave(ann);
  await server.restart();
  assert.deepEqual(["#c", "#gone", "#kicked"].map((key) => membersOf(server, key)), [
    ["annie+o", "bob+v"],
    [],
    ["annie+o"],
  ]);
  const cy = await server.user("cy");
  await cy.does("JOIN #c", "PRIVMSG annie :hi").gets("475 *", "301 cy annie :Not connected");
  await cy.does("JOIN #c key", "HISTORY #c").gets(
    "JOIN *",
    "332 cy #c :news",
    "333 *",
    "353 *",
    "366 *",
    "PRIVMSG #c :[*] kept",
  );
  const back = await device(server, "ann");
  assert.match(back.welcome.join("\n"), / 001 annie /);
  assert.deepEqual(textsIn(back.burst), ["hi"]);
  assert.deepEqual([...userOf(server, "annie").modes].sort(), ["R", "i"]);
});

Deno.test("in a registered channel a given rank comes back, but no former founder's", async () => {
  await using server = await startWithPresence();
  const [ann] = await server.joined("#c", await device(server, "ann"), await device(server, "bob"));
  await ann.does("CS REGISTER #c", "MODE #c +v bob");
  await server.restart(ALL_ON, async () => {
    assert.match(
      await runDenircd(["channel", "transfer", "#c", "bob", "-f", server.configPath]),
      /^0/,
    );
  });
  assert.deepEqual(membersOf(server, "#c"), ["ann+o", "bob+qv"]);
});

Deno.test("the start of a member's history outlasts a restart", async () => {
  await using server = await startWithPresence();
  const [bob] = await server.joined("#c", await device(server, "bob"));
  await bob.does("MODE #c +i", "PRIVMSG #c :before");
  const ann = await device(server, "ann");
  await ann.does("OPER root secret", "JOIN #c", "PRIVMSG #c :after");
  await server.restart();
  assert.deepEqual(textsIn(await (await device(server, "ann")).does("HISTORY #c")), ["after"]);
});

for (const policy of [undefined, "since-join"]) {
  Deno.test(`a stay outlasts several restarts${policy ? `, and ${policy}` : ""}`, async () => {
    await using server = await startWithPresence();
    await server.joined("#c", await device(server, "ann"));
    for (const text of ["one", "two", "three"]) {
      await (await device(server, "ann")).does(`PRIVMSG #c :${text}`);
      if (text !== "three") await server.restart();
    }
    if (policy) {
      const setting = { channel: "#c", name: HISTORY_POLICY, value: policy };
      server.daemon.live.commit({ kind: "channelSetting", by: THIS_SERVER, ...setting });
    }
    const ann = await device(server, "ann");
    await ann.does("PART #c");
    await (await server.user("cy")).does("JOIN #c", "PRIVMSG #c :unheard", "PART #c");
    assert.deepEqual(textsIn(await ann.does("JOIN #c", "HISTORY #c")), ["one", "two", "three"]);
  });
}

Deno.test("a restored user's stay ends when another server logs them out", async () => {
  await using server = await startWithPresence();
  await server.joined("#c", await device(server, "ann"));
  await server.restart();
  const guest = await device(server, "ann");
  const fields = { account: undefined, accountId: undefined };
  const user = userOf(server, "ann").id;
  server.daemon.live.commit({ kind: "profile", by: THIS_SERVER, user, fields });
  await guest.does("NICK guest", "PRIVMSG #c :as a guest", "PART #c");
  const ann = await device(server, "ann");
  assert.deepEqual(textsIn(await ann.does("JOIN #c", "HISTORY #c")), []);
});

Deno.test("SET ALWAYS-ON and PERSISTENCE opt in and out", async () => {
  await using server = await startWithPresence("MultiClient = yes\nAlwaysOn = opt-in");
  const phone = await device(server, "ann", { capabilities: ["draft/persistence"] });
  assert.deepEqual(phone.burst, [":irc.test PERSISTENCE STATUS DEFAULT OFF"]);
  const laptop = await device(server, "ann");
  await laptop.does("NS SET ALWAYS-ON true").gets("NOTICE ann :You stay in your channels *");
  await phone.gets("PERSISTENCE STATUS ON ON");
  await Promise.all([leave(phone), leave(laptop)]);
  const back = await device(server, "ann");
  await back.does("PERSISTENCE SET maybe", "PERSISTENCE GET", "PERSISTENCE SET OFF")
    .gets(
      "FAIL PERSISTENCE INVALID_PARAMETERS *",
      "PERSISTENCE STATUS ON ON",
      "PERSISTENCE STATUS OFF OFF",
    );
  await server.restart();
  assert.equal(userOf(server, "ann"), undefined);
  await (await server.user("cy")).does("PERSISTENCE GET").gets(
    "FAIL PERSISTENCE ACCOUNT_REQUIRED *",
  );
});

Deno.test("without MultiClient one connection at a time is the always-on user", async () => {
  await using server = await startWithPresence("AlwaysOn = opt-out");
  const [laptop] = await server.joined("#c", await device(server, "ann"));
  const phone = await device(server, "ann");
  assert.match(phone.welcome.join("\n"), / 001 ann_ /);
  await Promise.all([leave(phone), leave(laptop)]);
  assert.equal(userOf(server, "ann_"), undefined);
  assert.match((await device(server, "ann")).burst.join("\n"), /JOIN :#c/);
});

const ENDINGS = {
  "KILL": ({ op }) => op.does("KILL ann :Out"),
  "a ban": ({ op }) => op.does("KLINE ann!*@* 0 :Out"),
  "a suspension": ({ op }) => op.does("NS SUSPEND ann"),
  "the deletion of the account": async ({ server }) => {
    const other = await device(server, "ann", { nick: "other" });
    await other.does("ACCOUNT DELETE sesame");
  },
  "expiry": ({ clock }) => clock.advance(91 * DAY_MS),
  "a reload": ({ server }) => server.reload(withPresence("")),
};

for (const [cause, end] of Object.entries(ENDINGS)) {
  Deno.test(`${cause} ends an always-on user for good`, async () => {
    const clock = new TestClock();
    await using server = await startWithPresence(ALL_ON, { clock });
    const [ann, op] = await server.joined(
      "#c",
      await device(server, "ann"),
      await server.operator("op"),
    );
    await leave(ann);
    clock.advance(89 * DAY_MS);
    await op.does("ISON ann").gets("303 op :ann");
    await end({ server, op, clock });
    await until(() => !userOf(server, "ann"));
    await server.restart(`${ALL_ON}\nAlwaysOnDays = 0`);
    const { users, channels } = server.daemon.live.network();
    assert.deepEqual([users.size, channels.has("#c")], [0, false]);
    assert.deepEqual(await server.daemon.store.alwaysOn.channels(), []);
  });
}

Deno.test("a user who was banned or deleted while the server was down stays away", async () => {
  await using server = await startWithPresence();
  await server.joined("#c", await device(server, "ann"), await device(server, "bob"));
  await server.restart(`${ALL_ON}\n[Ban]\nMask = ann!*@*`, async () => {
    assert.match(await runDenircd(["account", "remove", "bob", "-f", server.configPath]), /^0/);
  });
  assert.equal(server.daemon.live.network().users.size, 0);
});

Deno.test("a connected user doesn't expire, and a new cloak covers a restored one", async () => {
  const clock = new TestClock();
  await using server = await startWithPresence(ALL_ON, { clock });
  const ann = await device(server, "ann");
  clock.advance(200 * DAY_MS);
  await ann.getsNothing();
  await server.restart(`${ALL_ON}\n[Options]\nCloakHost = hidden`);
  assert.equal(userOf(server, "ann").host, "hidden");
});
