import assert from "node:assert/strict";
import { UNASKED } from "../../src/features/metadata/subscribers.ts";
import { PROFILE_LIMITS } from "../../src/protocol/profile_keys.ts";
import { StoreError } from "../../src/store/store_error.ts";
import { addAccount, loggedIn, restart, startWithAccounts } from "../accounts/support.ts";
import { reach, startChain, startHub } from "../link/network.ts";
import { device, startWithPresence } from "../presence/support.ts";
import { fits } from "../support/client.ts";
import { TestClock } from "../support/clock.ts";
import { startServer } from "../support/server.ts";
import { capable } from "./support.ts";

async function subscriber(server, nick, version = 3, keys = "display-name") {
  const client = await capable(server, nick, `draft/metadata-${version}`);
  await client.does(`METADATA * SUB ${keys}`);
  return client;
}

const setName = (client, target, name) =>
  client.does(`METADATA ${target} SET display-name :${name}`).until(
    `761 * * display-name * :${name}`,
  );

const numbered = (count) => Array.from({ length: count }, (_, index) => `k${index}`);

Deno.test("each version of metadata has its own notifications and refusals", async () => {
  await using server = await startServer();
  const members = ["ann", await subscriber(server, "two", 2), await subscriber(server, "three")];
  const [ann, two, three] = await server.joined("#c", ...members);
  await setName(ann, "*", "Ann");
  await ann.does("METADATA * SET avatar x", "METADATA * CLEAR");
  await two.gets("METADATA ann display-name * :Ann", "METADATA ann display-name *");
  await three.gets("761 three ann display-name * :Ann", "766 three ann display-name *");
  const wrong = ["METADATA * SET A b", "METADATA * SET a \xff"];
  await two.does(...wrong).gets("FAIL METADATA KEY_INVALID A *", "FAIL METADATA VALUE_INVALID *");
  await three.does(...wrong).gets(
    "FAIL METADATA INVALID_KEY A *",
    "FAIL METADATA INVALID_VALUE a *",
  );
});

Deno.test("keys, subscriptions and the rate of changes are limited", async () => {
  const clock = new TestClock();
  await using server = await startServer("", { clock });
  const ann = await server.user("ann");
  const { keys, subscriptions, changesPerMinute } = PROFILE_LIMITS;
  await ann.does(...numbered(keys).map((key) => `METADATA * SET ${key} v`));
  await ann.does("METADATA * SET more v").gets("FAIL METADATA LIMIT_REACHED ann *");
  await ann.does(...numbered(changesPerMinute - keys - 1).map((it) => `METADATA * SET k0 ${it}`));
  await ann.does("METADATA * SET k0 late").gets("FAIL METADATA RATE_LIMITED ann k0 2 *");
  await clock.advance(2000);
  await ann.does("METADATA * SET k0 late").gets("761 ann ann k0 * :late");
  await ann.does(`METADATA * SUB :${numbered(subscriptions + 2).join(" ")}`)
    .until(`FAIL METADATA TOO_MANY_SUBS k${subscriptions} *`);
});

Deno.test("a JOIN that would bring many values leaves them to SYNC", async () => {
  await using server = await startServer();
  const keys = numbered(PROFILE_LIMITS.keys);
  for (const member of await server.joined("#c", "a", "b", "c")) {
    await member.does(...keys.map((key) => `METADATA * SET ${key} v`));
  }
  assert(3 * keys.length > UNASKED.lines);
  const ann = await subscriber(server, "ann", 3, `:${keys.join(" ")}`);
  assert(fits("774 ann #c", (await ann.does("JOIN #c")).at(-1)));
  assert.equal((await ann.does("METADATA #c SYNC")).length, 3 * keys.length);
});

Deno.test("neither a mute nor a filter is passed by way of a key", async () => {
  await using server = await startServer("[Filter]\nPattern = pills");
  const [op] = await server.joined("#c", await subscriber(server, "op"));
  await op.does("MODE #c +b m:bo");
  const bo = await server.user("bo");
  await setName(bo, "*", "Rude");
  await bo.does("JOIN #c");
  await bo.does("METADATA * SET display-name Ruder").gets("FAIL METADATA KEY_NO_PERMISSION *");
  await op.does("METADATA #c SYNC").gets(":bo!* JOIN *");
  await op.does("METADATA #c SET url pills").until("FAIL METADATA KEY_NO_PERMISSION #c url *");
  const early = await server.connect();
  await early.does("METADATA * SET url pills").gets("761 *");
  await early.register("early");
  await op.does("METADATA early GET url").gets("766 *");
});

Deno.test("MONITOR brings a user's keys, and then their changes", async () => {
  await using server = await startServer();
  const [ann, bo] = [await subscriber(server, "ann"), await server.user("bo")];
  await setName(bo, "*", "Bo");
  await ann.does("MONITOR + bo").gets("730 *", "761 ann bo display-name * :Bo");
  await setName(bo, "*", "Bob");
  await ann.gets("761 ann bo display-name * :Bob");
});

Deno.test("an account and a registered channel keep their keys, until they end", async () => {
  await using server = await startWithAccounts();
  const guest = await server.user("ann");
  await setName(guest, "*", "Ann");
  await guest.does("REGISTER * * sesame").until("REGISTER SUCCESS *");
  await guest.does("METADATA * SET pronouns she", "JOIN #c", "CS REGISTER #c");
  await setName(guest, "#c", "Sea");
  await restart(server);
  const ann = await loggedIn(server, "ann");
  await ann.drain();
  await ann.does("METADATA * GET display-name pronouns", "METADATA #c LIST")
    .gets("761 * :Ann", "761 * :she", "761 ann #c display-name * :Sea");
  await ann.does("ACCOUNT DELETE sesame");
  assert.deepEqual(await ann.does("METADATA * LIST"), []);
});

Deno.test("a key that the store doesn't take is not set", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const ann = await loggedIn(server, "ann");
  server.daemon.accounts.details.setAll = () => Promise.reject(new StoreError("disk full"));
  await ann.does("METADATA * SET url x").until("FAIL METADATA TEMPORARILY_UNAVAILABLE *");
  await ann.does("METADATA * GET url").gets("766 *");
});

Deno.test("a device that attaches gets the keys of its user and of their channels", async () => {
  await using server = await startWithPresence();
  const laptop = await device(server, "ann");
  await laptop.does("JOIN #c", "MODE #c +s");
  await setName(laptop, "*", "Ann");
  await setName(laptop, "#c", "Sea");
  const phone = await server.connect();
  await phone.send("CAP REQ draft/metadata-3", "METADATA * SUB display-name", "PASS ann:sesame");
  await phone.does("NICK ann", "USER ann 0 * :Ann", "CAP END").until("761 ann ann * :Ann");
  await phone.until("761 ann #c display-name * :Sea");
});

Deno.test("keys cross a hub", async () => {
  await using servers = await startChain(3);
  const [ann] = await servers[0].joined("#c", "ann");
  await reach(ann, "c.test");
  const [cy] = await servers[2].joined("#c", await subscriber(servers[2], "cy"));
  await setName(ann, "*", "");
  await setName(ann, "#c", "Sea");
  await ann.does("METADATA * SET display-name");
  await cy.gets("761 cy ann display-name * :", "761 cy #c display-name * :Sea", "766 cy ann *");
});

Deno.test("a burst has the keys for a peer with ENCAP, and none for an ngIRCd", async () => {
  await using server = await startHub();
  const [ann] = await server.joined("#c", "ann");
  await setName(ann, "*", "Hush");
  const denircd = await server.link("one.test", { capab: "ENCAP TAGS" });
  assert(denircd.burst.some((line) => line.endsWith("ENCAP * PROFILE display-name :Hush")));
  const ngircd = await server.link("two.test");
  await setName(ann, "*", "Hush 2");
  await setName(ann, "#c", "Hush 3");
  assert.doesNotMatch([...ngircd.burst, ...await ngircd.drain()].join("\n"), /Hush/);
});

Deno.test("an IRC operator removes a user's keys for good, and sets none", async () => {
  await using server = await startWithAccounts(
    "[Operator]\nName = lesser\nPassword = secret\nPrivileges = channels, ban",
  );
  await addAccount(server, "ann");
  const ann = await loggedIn(server, "ann");
  await setName(ann, "*", "Rude");
  await ann.does("METADATA * SET url x");
  const [op, bo] = [await server.operator("op"), await subscriber(server, "bo")];
  await bo.does("MONITOR + ann", "OPER lesser secret").until("381 *");
  await bo.does("METADATA ann CLEAR").gets("FAIL METADATA KEY_NO_PERMISSION *");
  await op.does("METADATA ann SET url y").gets("FAIL METADATA KEY_NO_PERMISSION *");
  await op.does("METADATA ann SET display-name").gets("766 op ann display-name *");
  await bo.gets("766 bo ann display-name *");
  await restart(server);
  const again = await loggedIn(server, "ann");
  await again.drain();
  await again.does("METADATA * GET display-name url").gets("766 *", "761 * :x");
});

Deno.test("an IRC operator clears the keys of a user behind a hub", async () => {
  await using servers = await startChain(3);
  const op = await servers[0].operator("op");
  await op.does("CAP REQ draft/metadata-3", "METADATA * SUB display-name", "MONITOR + cy");
  await reach(op, "c.test");
  const cy = await subscriber(servers[2], "cy");
  await setName(cy, "*", "Rude");
  await op.until("761 op cy display-name * :Rude");
  await op.send("METADATA cy CLEAR");
  await cy.gets("766 cy cy display-name *");
  // The first is the answer, and the second comes from cy's server.
  await op.gets("766 op cy display-name *", "766 op cy display-name *");
  assert.deepEqual(await op.does("METADATA cy LIST"), []);
});

Deno.test("a link's ordinary user removes nobody's keys, and has no more than others", async () => {
  await using server = await startHub();
  const ann = await server.user("ann");
  await setName(ann, "*", "Ann");
  const peer = await server.link("one.test", { capab: "ENCAP TAGS" });
  await peer.introduce("far");
  const tooMany = numbered(PROFILE_LIMITS.keys + 1).map((key) => `:far ENCAP * PROFILE ${key} v`);
  await peer.does(":far ENCAP ann UNPROFILE display-name", ...tooMany);
  await ann.does("METADATA * LIST").gets("761 * :Ann");
  assert.equal((await ann.does("METADATA far LIST")).length, PROFILE_LIMITS.keys);
});

Deno.test("whoever takes the name of a dropped account or channel inherits no keys", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const ann = await loggedIn(server, "ann");
  await ann.does("JOIN #c", "CS REGISTER #c");
  for (const target of ["*", "#c"]) await setName(ann, target, "Old");
  await ann.does("PART #c", "ACCOUNT DELETE sesame");
  await restart(server);
  await addAccount(server, "ann");
  const heir = await loggedIn(server, "ann");
  await heir.does("JOIN #c").until("366 *");
  await heir.drain();
  assert.deepEqual(await heir.does("METADATA * LIST", "METADATA #c LIST"), []);
});
