import assert from "node:assert/strict";
import { changeProfile } from "../support/change_profile.ts";
import { startServer } from "../support/server.ts";
import { capable } from "./support.ts";

/** A channel with a member who has these capabilities, one who has none, and bob. */
async function audience(server, ...capabilities) {
  return await server.joined("#c", await capable(server, "alice", ...capabilities), "plain", "bob");
}

Deno.test("away-notify tells of others' absence, also when they join", async () => {
  await using server = await startServer();
  const [alice, plain, bob] = await audience(server, "away-notify");
  await bob.does("AWAY :out", "PART #c", "JOIN #c", "AWAY");
  await alice.gets(":bob!* AWAY :out", "PART *", "JOIN *", "AWAY :out", ":bob!* AWAY");
  await alice.does("AWAY :too").gets("306 *");
  assert.equal((await plain.drain()).length, 2);
});

Deno.test("account-notify and extended-join show accounts", async () => {
  await using server = await startServer();
  const [alice, plain, bob] = await audience(server, "account-notify", "extended-join");
  for (const account of ["rob", undefined]) {
    changeProfile(server, "bob", { account });
    await bob.does("PART #c", "JOIN #c");
    const shown = account ?? "*";
    assert.deepEqual((await alice.gets(":bob!* ACCOUNT *")).params, [shown]);
    assert.deepEqual((await alice.gets("PART *", "JOIN *")).params, ["#c", shown, "Real bob"]);
    await plain.gets("PART *", "JOIN :#c");
  }
});

Deno.test("chghost comes from the old mask, and reaches the user too", async () => {
  await using server = await startServer();
  const [alice, plain] = await audience(server, "chghost");
  changeProfile(server, "bob", { username: "rob" });
  await alice.gets(":bob!~bob@127.0.0.1 CHGHOST rob 127.0.0.1");
  changeProfile(server, "alice", { host: "new.test" });
  await alice.gets(":alice!~alice@127.0.0.1 CHGHOST ~alice new.test", "396 *");
  await plain.getsNothing();
});

Deno.test("SETNAME is confirmed and told to those who asked, and checks the name", async () => {
  await using server = await startServer();
  const [alice, plain, bob] = await audience(server, "setname");
  await bob.does("SETNAME :Robert B").getsNothing();
  await alice.gets(":bob!* SETNAME :Robert B");
  await alice.does("SETNAME Al", "SETNAME Al").gets("SETNAME :Al", "SETNAME :Al");
  await alice.does(`SETNAME ${"x".repeat(128)}`).gets("FAIL SETNAME INVALID_REALNAME :*");
  await plain.getsNothing();
});

Deno.test("invite-notify tells the members who could have invited", async () => {
  await using server = await startServer();
  const [op, member, plain] = await server.joined(
    "#c",
    "op",
    await capable(server, "member", "invite-notify"),
    "plain",
  );
  await server.user("guest");
  await op.does("INVITE guest #c", "MODE #c +i", "INVITE guest #c");
  await member.gets(":op!* INVITE guest #c", "MODE #c +i");
  await member.getsNothing();
  await plain.gets("MODE #c +i");
});

Deno.test("no-implicit-names leaves out NAMES until it is asked for", async () => {
  await using server = await startServer();
  const alice = await capable(server, "alice", "no-implicit-names");
  assert.equal((await alice.does("JOIN #c")).length, 1);
  await alice.does("NAMES #c").gets("353 alice = #c :@alice", "366 *");
});
