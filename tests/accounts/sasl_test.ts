import assert from "node:assert/strict";
import { createHash, createHmac, pbkdf2Sync } from "node:crypto";
import { Buffer } from "node:buffer";
import { recheckLogins } from "../../src/commands/accounts/recheck_logins.ts";
import { toChunks } from "../../src/protocol/sasl.ts";
import { fromText } from "../../src/protocol/bytes.ts";
import { loadDriver } from "../../src/store/load_driver.ts";
import { raw } from "../../src/store/sql.ts";
import { startServer } from "../support/server.ts";
import {
  addAccount,
  loggedIn,
  respond,
  saslClient,
  startWithAccounts,
  tryPlain,
  withAccounts,
} from "./support.ts";

const challengeIn = (line) => atob(line.split(" ").at(-1));

/** A client's side of SCRAM, up to the server's answer to its proof. */
async function scram(client, name, password, spoil = (message) => message) {
  const first = `n=${name},r=nonce`;
  const challenge = challengeIn(await respond(client, "SCRAM-SHA-256", `n,,${first}`));
  const [, nonce, salt, count] = /^r=(nonce.+),s=(.+),i=(\d+)$/.exec(challenge);
  const salted = pbkdf2Sync(password, Buffer.from(salt, "base64"), Number(count), 32, "sha256");
  const hmac = (key, text) => createHmac("sha256", key).update(text).digest();
  const final = spoil(`c=biws,r=${nonce}`);
  const transcript = `${first},${challenge},${final}`;
  const key = hmac(salted, "Client Key");
  const signature = hmac(createHash("sha256").update(key).digest(), transcript);
  const proof = Buffer.from(key.map((byte, at) => byte ^ signature[at])).toString("base64");
  await client.send(`AUTHENTICATE ${btoa(`${final},p=${proof}`)}`);
  const expected = `v=${hmac(hmac(salted, "Server Key"), transcript).toString("base64")}`;
  return { answer: await client.next(), expected, salt, count };
}

Deno.test("without accounts there is no SASL and no REGISTER", async () => {
  await using server = await startServer();
  const client = await server.user("ann");
  assert.doesNotMatch((await client.does("CAP LS 302")).join(), /sasl|account-registration/);
  await client.does("AUTHENTICATE PLAIN").gets("904 *");
  await client.does("REGISTER * * sesame").gets("FAIL REGISTER TEMPORARILY_UNAVAILABLE *");
});

Deno.test("PLAIN logs in before registration, and sets +R", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "Ann");
  const client = await saslClient(server);
  assert.match(await tryPlain(client, "aNN", "sesame"), / 900 \* \S+ Ann :/);
  await client.gets("903 *");
  await client.does("AUTHENTICATE PLAIN").gets("907 *");
  await client.send("CAP END");
  await client.register("ann");
  await client.does("MODE ann").gets("221 ann +R");
  await client.does("WHOIS ann").until("330 ann ann Ann :*");
});

Deno.test("a login after registration is told to the channel", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const [late, watcher] = await server.joined(
    "#c",
    await server.user("late", { capabilities: ["sasl"] }),
    await server.user("watcher", { capabilities: ["account-notify"] }),
  );
  assert.match(await tryPlain(late, "ann", "sesame"), / 900 late late!\S+ ann :/);
  await late.does("MODE late").gets("903 *", "221 late +R");
  await watcher.gets(":late!* ACCOUNT ann");
});

Deno.test("a wrong name and a wrong password look alike, and neither is logged", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const client = await saslClient(server);
  const refusal = await tryPlain(client, "ann", "mistyped");
  assert.match(refusal, / 904 /);
  assert.equal(await tryPlain(client, "mistyped", "sesame"), refusal);
  assert.equal(await respond(client, "PLAIN", "other\0ann\0sesame"), refusal);
  const tries = [];
  for (const name of ["ann", "nobody", "NOBODY"]) tries.push(await scram(client, name, "mistyped"));
  const [real, unknown, again] = tries;
  assert.deepEqual([real.answer, unknown.answer], [refusal, refusal]);
  assert.deepEqual([again.salt, again.count], [unknown.salt, real.count]);
  assert.equal(unknown.salt.length, real.salt.length);
  assert.doesNotMatch(server.logged.join("\n"), /mistyped|sesame/);
  assert.equal(
    server.logged.filter((it) => it.endsWith("Refused 127.0.0.1: failed login")).length,
    6,
  );
});

Deno.test("SCRAM proves both sides", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const client = await saslClient(server);
  for (const spoil of [(it) => `${it}x`, (it) => it.replace("biws", "eSws")]) {
    assert.match((await scram(client, "ann", "sesame", spoil)).answer, / 904 /);
  }
  assert.match(await respond(client, "SCRAM-SHA-256", "p=tls-unique,,n=ann,r=x"), / 904 /);
  const { answer, expected } = await scram(client, "ann", "sesame");
  assert.equal(challengeIn(answer), expected);
  await client.does("AUTHENTICATE +").gets("900 * ann :*", "903 *");
});

Deno.test("an exchange is bounded, and ends cleanly whatever is sent", async () => {
  await using server = await startWithAccounts();
  const client = await saslClient(server);
  await client.does("AUTHENTICATE CRAM-MD5").gets("908 * EXTERNAL,PLAIN,SCRAM-SHA-256 :*", "904 *");
  const endings = [
    ["906 *", "*"],
    ["905 *", "A".repeat(401)],
    ["904 *Base64", "!!!"],
    ["904 *", "+"],
    ["904 *Too much data", ...Array(6).fill("A".repeat(400))],
  ];
  for (const [reply, ...chunks] of endings) {
    const lines = ["PLAIN", ...chunks].map((chunk) => `AUTHENTICATE ${chunk}`);
    await client.does(...lines).gets("AUTHENTICATE +", reply);
  }
  assert.match(await respond(client, "EXTERNAL", ""), / 904 /);
  await client.does("AUTHENTICATE PLAIN", "NICK a", "USER a 0 * :a", "CAP END")
    .gets("AUTHENTICATE +", "906 *", "001 *");
});

Deno.test("a password may be longer than a line", async () => {
  await using server = await startWithAccounts();
  const password = "x".repeat(595);
  await addAccount(server, "ann", password);
  const lines = ["PLAIN", ...toChunks(`\0ann\0${password}`)].map((it) => `AUTHENTICATE ${it}`);
  assert.equal(lines.at(-1), "AUTHENTICATE +");
  await (await saslClient(server)).does(...lines).gets("AUTHENTICATE +", "900 *", "903 *");
});

const HEART = "I\u2764\ufe0fIRC";
const PREPARED_HEART = "I\u2764IRC";

async function scramWorks(server, name, password) {
  const { answer } = await scram(await saslClient(server), name, password);
  return !/ 904 /.test(answer);
}

Deno.test("SCRAM works for clients that prepare a password, and for those that don't", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann", fromText(HEART));
  assert.equal(await scramWorks(server, "ann", PREPARED_HEART), true);
  assert.equal(await scramWorks(server, "ann", HEART), true);
  assert.equal(await scramWorks(server, "ann", "IIRC"), false);
});

Deno.test("keys without SASLprep, or of other iterations, are renewed at a login", async () => {
  await using server = await startServer(withAccounts("Iterations = 5000"));
  await addAccount(server, "ann", fromText(HEART));
  // Leaves the keys as format 1 has them.
  const unprepare = "UPDATE accounts SET stored_key = raw_stored_key, " +
    "server_key = raw_server_key, raw_stored_key = NULL, raw_server_key = NULL";
  const database = await (await loadDriver(`${server.folder}/denircd.db`)).open("command");
  await database.write([raw(unprepare)]);
  await database.close();
  assert.equal(await scramWorks(server, "ann", PREPARED_HEART), false);
  const early = await loggedIn(server, "ann", "ann", fromText(HEART));
  assert.equal(await scramWorks(server, "ann", PREPARED_HEART), true);

  await server.reload(withAccounts("Iterations = 4096"));
  const count = async () => (await scram(await saslClient(server), "ann", HEART)).count;
  assert.equal(await count(), "5000");
  await loggedIn(server, "phone", "ann", fromText(HEART));
  assert.equal(await count(), "4096");
  await recheckLogins(server.daemon);
  await early.getsNothing();
});

Deno.test("SCRAM doesn't get past a suspension", async () => {
  await using server = await startWithAccounts();
  await addAccount(server, "ann");
  const client = await saslClient(server);
  await scram(client, "ann", "sesame");
  await (await server.operator("boss")).does("NS SUSPEND ann");
  await client.does("AUTHENTICATE +").gets("904 *suspended*");
});
