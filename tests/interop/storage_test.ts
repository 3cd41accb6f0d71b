import assert from "node:assert/strict";
import { runDenircd } from "../accounts/support.ts";
import { FROM_SOURCE, stage } from "../process/daemon_process.ts";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import { openStore, temporaryFile } from "../store/support.ts";
import { startCluster } from "./postgres_cluster.ts";
import { executable } from "./support/executable.ts";
import { requirePeer } from "./support/peer.ts";

assert.equal(Deno.uid(), 0, "these tests need root");

/** Debian gives the user and the group `irc` this id. */
const IRC = 39;
const FEATURES = "[Accounts]\nEnabled = yes\n[History]\nEnabled = yes";

async function jailed(database) {
  const it = await stage(
    `[Global]\nServerUID = irc\n[Options]\nChrootDir = FOLDER/jail\n[Storage]\nDatabase = ${database}\n${FEATURES}`,
  );
  await Deno.mkdir(`${it.folder}/jail`);
  await Deno.chown(`${it.folder}/jail`, IRC, IRC);
  return it;
}

async function logIn(it, nick) {
  const client = await it.user(nick);
  await client.does("CAP REQ sasl", "AUTHENTICATE PLAIN", `AUTHENTICATE ${btoa("\0ann\0sesame")}`)
    .until("903 *");
}

for (
  const [how, command] of [["executable", async () => [await executable()]], [
    "source",
    () => FROM_SOURCE,
  ]]
) {
  Deno.test(`SQLite works in an empty ChrootDir as ServerUID, and after RESTART: ${how}`, async () => {
    await using it = await jailed("/db/denircd.db");
    const program = await command();
    const run = (...args) => runDenircd([...args, "-f", it.configPath], "sesame", program);
    assert.match(await run("account", "add", "ann"), /^0 /);
    const daemon = await it.start(program);
    await logIn(it, "first");
    await (await it.user("bob")).does("REGISTER * * sesame").gets("REGISTER SUCCESS *");
    assert.match(await run("backup", `${it.folder}/backup.db`), /^0 /);
    for (const { name } of Deno.readDirSync(`${it.folder}/jail/db`)) {
      const { uid, mode } = Deno.statSync(`${it.folder}/jail/db/${name}`);
      assert.deepEqual([uid, mode & 0o777], [IRC, 0o600], name);
    }
    await it.order("RESTART");
    await daemon.logged(/Ready.*Ready/s);
    await logIn(it, "second");
  });
}

Deno.test("the executable copies to PostgreSQL, and uses it over TLS from a chroot", async () => {
  const authority = await makeAuthority();
  await using cluster = await startCluster({ tls: await makeCertificate({ issuer: authority }) });
  using file = temporaryFile();
  await Deno.writeTextFile(`${file.folder}/ca.pem`, authority.cert);
  await Deno.writeTextFile(`${file.folder}/other.pem`, (await makeAuthority("Other")).cert);
  const plain = await cluster.createDatabase();
  const trusting = (name) => `${plain}?sslmode=verify-full&sslrootcert=${file.folder}/${name}`;
  await using source = await openStore(file.location);
  await source.accounts.create("ann", "ann", "sesame");

  const program = [await executable()];
  const copy = (url) => runDenircd(["storage", "copy", file.location, url], "", program);
  const said = [
    await copy(trusting("other.pem")),
    await copy(trusting("ca.pem")),
    await copy(plain),
  ];
  assert.match(said[0], /^1 .*(certificate|issuer)/i);
  assert.match(said[1], /^0 .*accounts: 1 of 1/s);
  assert.match(said[2], /^1 .*not empty/);

  await using it = await jailed(trusting("ca.pem"));
  const daemon = await it.start(program);
  await logIn(it, "first");
  await cluster.stop();
  await cluster.start();
  await logIn(it, "second");
  said.push(daemon.output, await runDenircd(["-t", "-f", it.configPath], "", program));
  assert.ok(!said.join().includes(cluster.password));
});

Deno.test("on a full disk chat goes on, requests fail clearly, and nothing is lost", async () => {
  await using it = await stage(`[Storage]\nDatabase = FOLDER/denircd.db\n${FEATURES}`);
  // With SIGXFSZ ignored, a write past the limit on the size of files fails as on a full disk.
  const daemon = await it.start(["sh", "-c", 'trap "" XFSZ; exec "$@"', "-", await executable()]);
  const limit = (bytes) =>
    it.run([requirePeer("prlimit"), `--pid=${daemon.pid}`, `--fsize=${bytes}:`]);
  const [ann, bob] = [await it.user("ann"), await it.user("bob")];
  for (const client of [ann, bob]) await client.does("CAP REQ draft/chathistory", "JOIN #c");

  await limit(1);
  await ann.does("PRIVMSG #c :while full");
  await bob.until("PRIVMSG #c :while full");
  await daemon.logged(/error The store is failing/);
  await ann.does("REGISTER * * sesame").gets("FAIL REGISTER TEMPORARILY_UNAVAILABLE *");
  await limit("unlimited");
  await daemon.logged(/The store works again/);
  await bob.does("CHATHISTORY LATEST #c * 5").until("PRIVMSG #c :while full");
});
