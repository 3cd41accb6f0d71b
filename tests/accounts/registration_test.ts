import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { AddressLimit } from "../../src/commands/accounts/address_limit.ts";
import {
  addAccount,
  loggedIn,
  restart,
  saslClient,
  startWithAccounts,
  tryPlain,
} from "./support.ts";

async function attempt(server, ...lines) {
  const client = await server.connect();
  await client.send(...lines, "USER u 0 * :u");
  return client;
}

Deno.test("REGISTER logs in, or says why not", async () => {
  await using server = await startWithAccounts();
  const ann = await server.user("ann");
  await ann.does("REGISTER bob * sesame").gets("FAIL REGISTER ACCOUNT_NAME_MUST_BE_NICK bob :*");
  await ann.does("REGISTER * * x").gets("FAIL REGISTER WEAK_PASSWORD ann :*");
  await ann.does(`REGISTER * * ${"x".repeat(1025)}`).gets("FAIL REGISTER UNACCEPTABLE_PASSWORD *");
  await ann.does("REGISTER ANN * sesame").gets("REGISTER SUCCESS ann :*", "900 *");
  await ann.does("REGISTER * * sesame").gets("FAIL REGISTER ALREADY_AUTHENTICATED *");
  const early = await server.connect();
  await early.does("REGISTER * * sesame").gets("FAIL REGISTER COMPLETE_CONNECTION_REQUIRED *");

  await restart(server, "Registration = no");
  await loggedIn(server, "ann");
  await (await server.user("bob")).does("REGISTER * * sesame").gets("FAIL REGISTER TEMP*");
});

Deno.test("RequireLogin admits only accounts, which may be made while connecting", async () => {
  await using server = await startWithAccounts("RequireLogin = yes\nRegisterBeforeConnect = yes");
  await (await attempt(server, "NICK guest")).gets("FAIL * ACCOUNT_REQUIRED :*", "ERROR *");
  const ann = await attempt(server, "REGISTER * * sesame", "NICK ann", "REGISTER * * sesame");
  await ann.gets("FAIL REGISTER NEED_NICK * :*", "REGISTER SUCCESS ann :*", "900 *", "001 *");
  const rival = await attempt(server, "NICK ann", "REGISTER * * sesame");
  await rival.gets("433 *", "FAIL REGISTER ACCOUNT_EXISTS ann :*");
  await ann.until("005 *draft/ACCOUNTREQUIRED*");
  await ann.does("ACCOUNT DELETE sesame").until("ERROR *Account deleted*");
});

Deno.test("an account is no way around the server's password", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  await restart(server, "RegisterBeforeConnect = yes\n[Global]\nPassword = a:b");
  await (await attempt(server, "PASS ann:sesame", "NICK ann")).until("ERROR *Bad password*");
  const bob = await attempt(server, "NICK bob", "REGISTER * * sesame");
  await bob.gets("FAIL REGISTER COMPLETE_CONNECTION_REQUIRED *");
  const client = await saslClient(server);
  await tryPlain(client, "ann", "sesame");
  await client.does("CAP END", "NICK ann", "USER a 0 * :a").until("ERROR *Bad password*");
  await server.user("guest", { password: "a:b" });
});

Deno.test("PASS logs in, and a wrong one admits no guest", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann", "a:b c");
  await (await attempt(server, "PASS :ann:a:b c", "NICK ann")).gets("900 ann * ann :*", "001 *");
  await (await attempt(server, "PASS ann:wrong", "NICK other")).gets("464 *", "ERROR *");
});

Deno.test("a registered nick is its account's alone", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  await addAccount(server, "bob");
  const guest = await attempt(server, "NICK ANN");
  await guest.gets("433 * ANN :*");
  await guest.does("NICK guest").until(":NickServ!* NOTICE guest :*IDENTIFY*");
  await guest.does("NICK ann").gets("FAIL NICK NICKNAME_RESERVED ann :*", "NOTICE *");
  const bob = await loggedIn(server, "away", "bob");
  await bob.does("NICK ann").gets("FAIL NICK NICKNAME_RESERVED *", "NOTICE *");
  await bob.does("NICK Bob").gets(":away!* NICK :Bob");

  const owner = await saslClient(server);
  await owner.send("NICK ann", "USER a 0 * :a");
  await tryPlain(owner, "ann", "sesame");
  await owner.does("CAP END").gets("903 *", "001 ann *");
});

Deno.test("a stranger who asks for a registered nick doesn't keep its owner out", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const stranger = await server.connect();
  await stranger.does("NICK ann", "CAP REQ sasl").gets("CAP * ACK :sasl");
  await loggedIn(server, "ann");
  await stranger.does("USER s 0 * :s", "CAP END").gets("433 *");
});

Deno.test("failed logins and new accounts are limited by address", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const { failedLogins, newAccounts } = server.daemon.accountLimits;
  for (let n = 0; n < 9; n++) failedLogins.take("127.0.0.1", Date.now());
  for (let n = 0; n < 4; n++) newAccounts.take("127.0.0.1", Date.now());
  await server.reload((folder) =>
    `[Storage]\nDatabase = ${folder}/denircd.db\n[Accounts]\nEnabled = yes\n[Limits]\nMaxPenaltyTime = 1`
  );
  const login = async (password) => tryPlain(await saslClient(server), "ann", password);
  assert.match(await login("sesame"), / 900 /);
  assert.match(await login("wrong"), /Wrong account name or password/);
  assert.match(await login("sesame"), /Too many failed logins/);
  await (await server.user("bob")).does("REGISTER * * sesame").gets("REGISTER SUCCESS *");
  await (await server.user("cy")).does("REGISTER * * sesame").gets("FAIL *Too many new accounts*");
});

Deno.test("an allowance grows back, and is shared by a /64", () => {
  const limit = new AddressLimit(2, 1000);
  const takes = [["::1", 0], ["::2", 0], ["::3", 999], ["1::", 999], ["::3", 1000], ["::3", 1000]];
  assert.deepEqual(takes.map((it) => limit.take(...it)), [true, true, false, true, true, false]);
});

Deno.test("while the file is locked, REGISTER fails clearly and logins go on", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  using other = new DatabaseSync(`${server.folder}/denircd.db`, { timeout: 9000 });
  other.exec("BEGIN IMMEDIATE");
  const bob = await server.user("bob");
  await bob.does("REGISTER * * sesame").gets("FAIL REGISTER TEMPORARILY_UNAVAILABLE bob :*");
  await loggedIn(server, "ann");
  other.exec("ROLLBACK");
  await bob.does("REGISTER * * sesame").gets("REGISTER SUCCESS *");
});

Deno.test("while the store hangs, guests connect and nicks stay reserved", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  server.daemon.store.accounts.find = () => new Promise(() => {});
  await (await server.user("guest")).does("NICK ann").gets("FAIL NICK NICKNAME_RESERVED *");
});
