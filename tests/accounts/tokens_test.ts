import assert from "node:assert/strict";
import { checkLogin } from "../../src/commands/accounts/check_login.ts";
import { asOwner, changeSetting } from "../../src/commands/accounts/own_account.ts";
import { MAX_DEVICE_TOKENS } from "../../src/store/device_tokens.ts";
import { column } from "../store/support.ts";
import {
  addAccount,
  loggedIn,
  restart,
  saslClient,
  startWithAccounts,
  tryPlain,
} from "./support.ts";

async function newToken(client, label = "my phone") {
  const { params } = await client.does(`ACCOUNT ADDTOKEN :${label}`).gets(
    "NOTE ACCOUNT TOKEN_ADDED *",
  );
  return { id: params[2], secret: params[3] };
}

const works = async (server, name, { secret }) =>
  / 900 /.test(await tryPlain(await saslClient(server), name, secret));

Deno.test("a device token logs in wherever a password does, until it is revoked", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "bob");
  await addAccount(server, "ann");
  const token = await newToken(await loggedIn(server, "ann"));
  await restart(server);
  const stored = await column(`${server.folder}/denircd.db`, "SELECT digest FROM device_tokens");
  assert.equal([...stored, ...server.logged].join().includes(token.secret), false);

  const ann = await loggedIn(server, "ann");
  const phone = await loggedIn(server, "phone", "ann", token.secret);
  assert.equal(await works(server, "ANN", token), true);
  assert.equal(await works(server, "bob", token), false);
  await (await server.user("guest")).does(`NS IDENTIFY ann ${token.secret}`).gets("900 *");
  assert.equal((await checkLogin(server.daemon, "127.0.0.1", "ann", token.secret)).name, "ann");
  await phone.does("ACCOUNT TOKENS").gets(
    `NOTE ACCOUNT TOKEN ${token.id} 2*Z 2*Z current :my phone`,
    "NOTE ACCOUNT TOKENS_END 1 :*",
  );

  await (await loggedIn(server, "bob")).does(`ACCOUNT DELTOKEN ${token.id}`)
    .gets("FAIL ACCOUNT UNKNOWN_TOKEN :*");
  await ann.does(`ACCOUNT DELTOKEN ${token.id}`).gets(`NOTE ACCOUNT TOKEN_REVOKED ${token.id} :*`);
  await phone.until("ERROR *Token revoked*");
  await ann.getsNothing();
  assert.equal(await works(server, "ann", token), false);
});

Deno.test("a token never passes for the password, and makes no others", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const ann = await loggedIn(server, "ann");
  const { secret } = await newToken(ann);
  const phone = await loggedIn(server, "phone", "ann", secret);
  for (const line of [`PASSWORD ${secret} mine`, `DELETE ${secret}`, `ADDCERT ${secret}`]) {
    await phone.does(`ACCOUNT ${line}`).gets("FAIL ACCOUNT INVALID_PASSWORD :*");
  }
  await phone.does("ACCOUNT ADDTOKEN spare").gets("FAIL ACCOUNT PASSWORD_REQUIRED :*");
  await ann.does(`ACCOUNT PASSWORD sesame ${secret}`).gets("FAIL ACCOUNT UNACCEPTABLE_PASSWORD :*");
  await ann.does(`ACCOUNT ADDTOKEN ${"x".repeat(65)}`).gets("FAIL ACCOUNT INVALID_PARAMS :*");
  for (let count = 1; count < MAX_DEVICE_TOKENS; count++) await newToken(ann);
  await ann.does("ACCOUNT ADDTOKEN more").gets("FAIL ACCOUNT TOO_MANY_TOKENS :*");
});

Deno.test("tokens end with a new password, a suspension and the account", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const boss = await server.operator("boss");
  const endings = [
    (ann) => ann.does("ACCOUNT PASSWORD sesame sesame", "QUIT").until("ERROR *"),
    async () => {
      await boss.does("NS SUSPEND ann");
      const refusal = await checkLogin(server.daemon, "127.0.0.1", "ann", "sesame");
      assert.equal(refusal.code, "ACCOUNT_SUSPENDED");
      await boss.does("NS UNSUSPEND ann");
    },
    (ann) => ann.does("ACCOUNT DELETE sesame", "REGISTER * * sesame"),
  ];
  for (const end of endings) {
    const ann = await loggedIn(server, "ann");
    const token = await newToken(ann);
    await end(ann);
    assert.equal(await works(server, "ann", token), false);
  }
});

Deno.test("an account's settings come with each login, and go with the account", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const ann = await loggedIn(server, "ann");
  await loggedIn(server, "phone", "ann");
  const { daemon: ircd } = server;
  const [session] = ircd.sessions.all;
  for (const [name, value] of [["a", "1"], ["b", "2"], ["a", "3"], ["b", undefined]]) {
    await asOwner({ ircd, session }, (owner) => changeSetting(owner, name, value));
  }
  await loggedIn(server, "later", "ann");
  for (const { login } of [...ircd.sessions.all, ...ircd.sessions.byUser.values()]) {
    assert.deepEqual([...login.settings], [["a", "3"]]);
  }
  await ann.does("ACCOUNT DELETE sesame");
  assert.deepEqual(
    await column(`${server.folder}/denircd.db`, "SELECT value FROM account_settings"),
    [],
  );
});
