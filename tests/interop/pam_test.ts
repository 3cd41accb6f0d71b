import assert from "node:assert/strict";
import { fromText } from "../../src/protocol/bytes.ts";
import { ALICE_SERVICE, pamFolder } from "../host/pam_folder.ts";
import { startServer } from "../support/server.ts";
import { until } from "../support/waiting.ts";

const PASSWORD = fromText("sésame");
/** An address, since libpam would send a name to the resolver for its audit record. */
const HOST = "127.0.0.1";

Deno.test("PAM modules get the user, the host and the password's bytes", async () => {
  await using folder = await pamFolder(ALICE_SERVICE);
  const pam = await folder.open();
  assert.deepEqual(await pam.authenticate("alice", PASSWORD, HOST), { user: "alice" });
  assert.equal(await Deno.readTextFile(`${folder.path}/asked`), "alice alice 127.0.0.1\n");
  for (const wrong of ["", "sesame", `${PASSWORD}\0tail`, "x".repeat(600)]) {
    assert.equal(await pam.authenticate("alice", wrong, HOST), "wrong");
  }
  assert.equal(await pam.authenticate("bob", PASSWORD, HOST), "wrong");
});

Deno.test("PAMServiceName picks the service, and a broken one admits nobody", async () => {
  await using folder = await pamFolder({
    chatty: "auth optional pam_echo.so hello\nauth required pam_permit.so\n",
    slow: "auth optional pam_faildelay.so delay=50000\nauth required pam_deny.so\n",
    broken: "auth required pam_absent.so\n",
  });
  const verdicts = { chatty: { user: "alice" }, slow: "wrong", broken: "busy", absent: "busy" };
  for (const [service, verdict] of Object.entries(verdicts)) {
    const pam = await folder.open(
      `Password = x\n[Options]\nPAM = yes\nPAMServiceName = ${service}`,
    );
    assert.deepEqual(await pam.authenticate("alice", "", HOST), verdict, service);
  }
});

Deno.test("calls that hang are given up on, and hold up no later login", async () => {
  await using folder = await pamFolder({
    ngircd: "auth sufficient pam_succeed_if.so quiet user = quick\n" +
      "auth required pam_exec.so quiet FOLDER/wait\n",
    wait: "#!/bin/sh\necho >> FOLDER/inside\nexec /usr/bin/flock -s FOLDER/lock /bin/true\n",
    inside: "",
    lock: "",
  });
  using lock = await Deno.open(`${folder.path}/lock`);
  await lock.lock(true);
  const pam = await folder.open("[Limits]\nPongTimeout = 5");
  const hang = () => Promise.all(Array.from({ length: 8 }, () => pam.authenticate("a", "b", HOST)));
  // More than the threads of one worker.
  const rounds = [];
  for (let count = 8; count <= 40; count += 8) {
    rounds.push(hang());
    await until(() => Deno.statSync(`${folder.path}/inside`).size === count);
  }
  assert.deepEqual(new Set((await Promise.all(rounds)).flat()), new Set(["busy"]));
  assert.deepEqual(await pam.authenticate("quick", "b", HOST), { user: "quick" });
  assert.deepEqual(folder.errors, ["PAM is failing: no answer within 3 s"]);
  await lock.unlock();
  assert.deepEqual(await pam.authenticate("a", "b", HOST), { user: "a" });
});

Deno.test("PAMAccountCheck runs the account rules, which are otherwise left out", async () => {
  const verdicts = { success: { user: "a" }, acct_expired: "wrong", authinfo_unavail: "busy" };
  for (const [status, verdict] of Object.entries(verdicts)) {
    await using folder = await pamFolder({
      ngircd: `auth required pam_permit.so\naccount required pam_debug.so acct=${status}\n`,
    });
    assert.deepEqual(await (await folder.open()).authenticate("a", "b", HOST), { user: "a" });
    const checking = await folder.open("[Options]\nPAMAccountCheck = yes");
    assert.deepEqual(await checking.authenticate("a", "b", HOST), verdict, status);
  }
});

Deno.test("a full queue refuses the next check, and drains", async () => {
  await using folder = await pamFolder({ ngircd: "auth required pam_permit.so\n" });
  const pam = await folder.open();
  const queued = Array.from({ length: 8 + 256 }, () => pam.authenticate("a", "b", HOST));
  assert.equal(await pam.authenticate("one", "more", HOST), "busy");
  assert.deepEqual(await Promise.all(queued), queued.map(() => ({ user: "a" })));
  assert.deepEqual(await pam.authenticate("a", "b", HOST), { user: "a" });
});

Deno.test("a service file that a chroot hides from a reload keeps PAM on", async () => {
  await using folder = await pamFolder({ ngircd: "auth required pam_permit.so\n" });
  const chrooted = "[Options]\nChrootDir = /var/empty";
  await folder.open(chrooted);
  await Deno.remove(`${folder.path}/ngircd`);
  assert.equal(await (await folder.open(chrooted)).authenticate("a", "b", HOST), "busy");
  assert.equal(await folder.open(), undefined);
});

let logins = 0;

async function logIn(server, user, password) {
  const client = await server.connect();
  if (password) await client.send(`PASS :${password}`);
  await client.send(`NICK n${++logins}`, `USER ${user} 0 * :Real`);
  return client;
}

Deno.test("PAM decides who registers, and takes away the ~", async () => {
  await using folder = await pamFolder(ALICE_SERVICE);
  await using server = await startServer("[Options]\nPAM = auto", { pamConfigDir: folder.path });
  await (await logIn(server, "alice", PASSWORD)).gets("001 *!alice@127.0.0.1");
  await (await logIn(server, "alice", "wrong")).gets("ERROR :*Bad password*");
  await (await logIn(server, "alice")).gets("ERROR :*Bad password*");
  assert(server.logged.includes("info: Refused 127.0.0.1: bad password"));
});

Deno.test("PAM is not asked about a client whom a ban keeps out anyway", async () => {
  await using folder = await pamFolder(ALICE_SERVICE);
  const banning = (mask) => `[Options]\nPAM = yes\n[Ban]\nMask = ${mask}`;
  await using server = await startServer(banning("*!*@127.0.0.1"), { pamConfigDir: folder.path });
  for (const password of [PASSWORD, "wrong"]) {
    await (await logIn(server, "alice", password)).gets("ERROR :*(K-Line)*");
  }
  await assert.rejects(Deno.stat(`${folder.path}/asked`), Deno.errors.NotFound);
  // The right password takes away the ~, and with it this ban.
  await server.reload(banning("*!~*@*"));
  await (await logIn(server, "alice", PASSWORD)).gets("001 *");
});

Deno.test("PAMIsOptional admits those without a password, with the ~", async () => {
  await using folder = await pamFolder(ALICE_SERVICE);
  const settings = "[Options]\nPAM = yes\nPAMIsOptional = yes";
  await using server = await startServer(settings, { pamConfigDir: folder.path });
  await (await logIn(server, "alice")).gets("001 *!~alice@127.0.0.1");
  await (await logIn(server, "alice", "wrong")).gets("ERROR :*Bad password*");
  await (await logIn(server, "alice", PASSWORD)).gets("001 *!alice@127.0.0.1");
});

Deno.test("a login that finds the queue full is not called a bad password", async () => {
  await using folder = await pamFolder({
    ngircd: "auth sufficient pam_succeed_if.so quiet user = quick\n" +
      "auth required pam_exec.so quiet FOLDER/wait\n",
    wait: "#!/bin/sh\nuntil [ -e FOLDER/go ]; do /bin/sleep 0.1; done\n",
  });
  await using server = await startServer("[Options]\nPAM = yes", { pamConfigDir: folder.path });
  const queued = Array.from(
    { length: 8 + 256 },
    (_, n) => server.daemon.pam.authenticate(n < 8 ? "slow" : "quick", "b", HOST),
  );
  try {
    await (await logIn(server, "quick", "b")).gets("ERROR :*busy, try again*");
    const client = await server.connect();
    await client.send("CAP REQ sasl", "AUTHENTICATE PLAIN", `AUTHENTICATE ${btoa("\0quick\0b")}`);
    await client.until("904 * :*try again later");
  } finally {
    await Deno.writeTextFile(`${folder.path}/go`, "");
    await Promise.all(queued);
  }
});

async function logInBySasl(server, name) {
  const client = await server.connect();
  await client.send("CAP REQ sasl", "AUTHENTICATE PLAIN", `AUTHENTICATE ${btoa(`\0${name}\0b`)}`);
  return client;
}

Deno.test("a backend that is down is reported, and gives fail2ban nothing", async () => {
  await using folder = await pamFolder({
    ngircd: "auth required pam_debug.so auth=authinfo_unavail\n",
  });
  await using server = await startServer("[Options]\nPAM = yes", { pamConfigDir: folder.path });
  await (await logIn(server, "alice", "b")).gets("ERROR :*try again later*");
  await (await logInBySasl(server, "alice")).until("904 * :*try again later");
  const log = server.logged.join("\n");
  assert.equal(log.match(/error: PAM is failing: .*cannot retrieve/g).length, 1);
  assert.doesNotMatch(log, /Refused/);
});

Deno.test("a probe before pam_exec tells an outage from a wrong password", async () => {
  await using folder = await pamFolder({
    ...ALICE_SERVICE,
    ngircd: "auth [success=1 default=ignore] pam_exec.so quiet FOLDER/probe\n" +
      `auth requisite pam_debug.so auth=authinfo_unavail\n${ALICE_SERVICE.ngircd}`,
    probe: "#!/bin/sh\n[ ! -e FOLDER/down ]\n",
  });
  await using server = await startServer("[Options]\nPAM = yes", { pamConfigDir: folder.path });
  await (await logIn(server, "alice", PASSWORD)).gets("001 *");
  await (await logIn(server, "alice", "wrong")).gets("ERROR :*Bad password*");
  await Deno.writeTextFile(`${folder.path}/down`, "");
  await (await logIn(server, "alice", PASSWORD)).gets("ERROR :*try again later*");
});

Deno.test("the name that a module gives is the user name and the account", async () => {
  // This module turns "anonymous" into "ftp".
  await using folder = await pamFolder({ ngircd: "auth required pam_ftp.so\n" });
  await using server = await startServer("[Options]\nPAM = yes", { pamConfigDir: folder.path });
  const client = await logIn(server, "anonymous", "b");
  await client.gets("001 *!ftp@127.0.0.1");
  await client.does(`WHO n${logins} %a`).until("354 * ftp");
  await (await logInBySasl(server, "anonymous")).until("900 * ftp :*");
});
