import assert from "node:assert/strict";
import { column } from "../store/support.ts";
import { TestClock } from "../support/clock.ts";
import { mockMailServer } from "./mock_mail_server.ts";
import {
  addAccount,
  loggedIn,
  saslClient,
  startWithAccounts,
  tryPlain,
  withAccounts,
} from "./support.ts";

const HOUR = 3_600_000;

/** The account ann with a verified address, logged in. */
async function annWithAddress(server, mail) {
  const ann = await server.user("ann");
  await ann.does("NS REGISTER sesame ann@mail.example").until("NOTICE * :A code is on its way *");
  await ann.does(`NS VERIFY ann ${(await mail.next()).code}`).gets("NOTICE ann :*verified");
  return ann;
}

Deno.test("with RequireEmail an account logs in only after VERIFY", async () => {
  using mail = mockMailServer();
  await using server = await startWithAccounts(`RequireEmail = yes\n${mail.section}`);
  const ann = await server.user("ann");
  assert.match((await ann.does("CAP LS 302")).join(), /account-registration=email-required/);
  for (const bad of ["*", "ann", "a@b.example,c@d.example", "<a@b.example>", "a@[127.0.0.1]"]) {
    await ann.does(`REGISTER * ${bad} sesame`).gets("FAIL REGISTER INVALID_EMAIL ann :*");
  }
  await ann.does("REGISTER * typo@mail.example sesame").gets(
    "REGISTER VERIFICATION_REQUIRED ann :*",
  );
  const mistyped = await mail.next();
  await ann.does("REGISTER * ann@mail.example other").gets("FAIL REGISTER ACCOUNT_EXISTS *");
  await ann.does("REGISTER * ann@mail.example sesame").gets(
    "REGISTER VERIFICATION_REQUIRED ann :*",
  );
  const { to, code } = await mail.next();
  assert.equal(to, "ann@mail.example");
  const stored = await column(`${server.folder}/denircd.db`, "SELECT digest FROM account_codes");
  assert.equal([...stored, ...server.logged].join().includes(code), false);

  assert.match(await tryPlain(await saslClient(server), "ann", "sesame"), / 904 .*VERIFY/);
  await ann.does("NS IDENTIFY sesame").gets("NOTICE ann :This account waits for the code *");
  await ann.does(`VERIFY ann ${mistyped.code}`).gets("FAIL VERIFY INVALID_CODE ann :*");
  await ann.does(`VERIFY ann ${code}`).gets("VERIFY SUCCESS ann :*", "900 *");
  await (await server.user("thief")).does(`VERIFY ann ${code}`).gets("FAIL VERIFY INVALID_CODE *");
  await ann.does("NS SET EMAIL * sesame").gets("NOTICE ann :*need an e-mail address");
});

Deno.test("a name is free again if its mail fails, or is never answered", async () => {
  using mail = mockMailServer();
  const clock = new TestClock();
  await using server = await startWithAccounts(`RequireEmail = yes\n${mail.section}`, { clock });
  const ann = await server.user("ann");
  mail.refuses = true;
  await ann.does("REGISTER * a@mail.example first").gets("FAIL REGISTER TEMPORARILY_UNAVAILABLE *");
  mail.refuses = false;
  await ann.does("REGISTER * a@mail.example second").gets("REGISTER VERIFICATION_REQUIRED *");
  clock.advance(25 * HOUR);
  await server.daemon.store.sweep();
  const late = await server.user("late");
  await late.does(`VERIFY ann ${(await mail.next()).code}`).gets("FAIL VERIFY INVALID_CODE *");
  await late.does("NS INFO ann").gets("NOTICE late :That name is not registered");
});

Deno.test("a lost password is replaced by a code that works once, for an hour", async () => {
  using mail = mockMailServer();
  const clock = new TestClock();
  await using server = await startWithAccounts(mail.section, { clock });
  await annWithAddress(server, mail);
  await addAccount(server, "bob");
  const first = await server.user("guest");
  const answers = [];
  for (const name of ["nobody", "bob", "ann"]) {
    answers.push(`${await first.does(`NS SENDPASS ${name}`)}`);
  }
  assert.equal(new Set(answers).size, 1);
  const expired = await mail.next();
  clock.advance(HOUR + 1000);

  const old = await loggedIn(server, "old", "ann");
  const lost = await server.connect();
  await lost.does(`RESETPASS ann ${expired.code} renewed`).gets("FAIL RESETPASS INVALID_CODE :*");
  await lost.does("SENDPASS ann").gets("NOTE SENDPASS REQUESTED :*");
  const { code } = await mail.next();
  await lost.does(`VERIFY ann ${code}`).gets("FAIL VERIFY INVALID_CODE *");
  await lost.does(`RESETPASS bob ${code} renewed`).gets("FAIL RESETPASS INVALID_CODE :*");
  await lost.does(`RESETPASS ann ${code} x`).gets("FAIL RESETPASS WEAK_PASSWORD :*");
  await lost.does(`RESETPASS ann ${code} renewed`).gets("NOTE RESETPASS PASSWORD_CHANGED :*");
  await lost.does(`RESETPASS ann ${code} stolen`).gets("FAIL RESETPASS INVALID_CODE :*");
  await old.until("ERROR *Password changed*");
  await loggedIn(server, "again", "ann", "renewed");
});

Deno.test("a new address takes the password, and its code logs nobody in", async () => {
  using mail = mockMailServer();
  await using server = await startWithAccounts(mail.section);
  const ann = await annWithAddress(server, mail);
  const stranger = await server.user("stranger");
  await stranger.does("NS SENDPASS ann");
  const toOldAddress = await mail.next();
  await ann.does("NS SET EMAIL new@mail.example wrong").gets("NOTICE ann :Password incorrect");
  await ann.does("NS SET EMAIL new@mail.example sesame").gets("NOTICE ann :A code is on its way *");
  const { code } = await mail.next();
  await stranger.does(`VERIFY ann ${code}`).gets("FAIL VERIFY INVALID_CODE *");
  assert.match(`${await ann.does("NS INFO")}`, /E-mail: ann@mail.example/);
  await ann.does(`VERIFY ann ${code}`).gets("VERIFY SUCCESS ann :*");
  assert.match(`${await ann.does("NS INFO")}`, /E-mail: new@mail.example/);
  await stranger.does(`NS RESETPASS ann ${toOldAddress.code} mine`).gets(
    "NOTICE * :That code is *",
  );
});

Deno.test("requests for mail are limited by recipient, silently, and by sender", async () => {
  using mail = mockMailServer();
  await using server = await startWithAccounts(mail.section);
  await addAccount(server, "ann");
  const ann = await loggedIn(server, "ann");
  for (const tag of [1, 2, 3, 4, 5]) {
    await ann.does(`NS SET EMAIL bob+${tag}@mail.example sesame`).gets("NOTICE ann :A code is *");
  }
  assert.equal(mail.mails.length, 3);

  await server.reload(withAccounts(`${mail.section}[Limits]\nMaxPenaltyTime = 1`));
  const { mailRequests } = server.daemon.accountLimits;
  while (mailRequests.take("127.0.0.1", Date.now()));
  await ann.does("SENDPASS ann").gets("FAIL SENDPASS TEMPORARILY_UNAVAILABLE :Too many *");
});

Deno.test("a mail server that lacks STARTTLS gets nothing where that is required", async () => {
  using mail = mockMailServer();
  await using server = await startWithAccounts(`${mail.section}StartTLS = yes`);
  const ann = await server.user("ann");
  await ann.does("NS REGISTER sesame ann@mail.example").until("NOTICE ann :*could not be sent*");
  assert.deepEqual(mail.mails, []);
});

Deno.test("the login in the URL reaches the mail server, and a wrong one no log", async () => {
  using mail = mockMailServer();
  mail.login = ["irc@mail.example", "p:ss/hunter2"];
  const section = (password) => mail.section.replace("//", `//irc%40mail.example:${password}@`);
  await using server = await startWithAccounts(section("hunter2"));
  const bob = await server.user("bob");
  await bob.does("NS REGISTER sesame bob@mail.example").until("NOTICE bob :*could not be sent*");
  assert.match(server.logged.join(), /535 no/);
  await server.reload(withAccounts(section("p%3Ass%2Fhunter2")));
  await annWithAddress(server, mail);
  assert.doesNotMatch(server.logged.join(), /hunter2/);
});
