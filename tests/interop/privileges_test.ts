import assert from "node:assert/strict";
import { identifiesAs, mockIdentServer } from "../host/mock_ident_server.ts";
import { mockNameServer } from "../host/mock_name_server.ts";
import { stage } from "../process/daemon_process.ts";
import { makeCertificate } from "../support/certificates.ts";
import { TestClient } from "../support/client.ts";
import { freePort } from "../support/config_text.ts";
import { executable } from "./support/executable.ts";
import { requirePeer } from "./support/peer.ts";

assert.equal(Deno.uid(), 0, "these tests need root");

/** Debian gives the user and the group `irc` this id. */
const IRC = 39;

async function assertIdentity(pid, uid, gid) {
  for await (const { name } of Deno.readDir(`/proc/${pid}/task`)) {
    const status = await Deno.readTextFile(`/proc/${pid}/task/${name}/status`).catch(() => {});
    if (status === undefined) continue; // The thread has ended.
    assert.match(status, new RegExp(`^Uid:(\\s+${uid}){4}$`, "m"));
    assert.match(status, new RegExp(`^Gid:(\\s+${gid}){4}$`, "m"));
    assert.match(status, /^Groups:\s*$/m);
  }
}

const IDENTITIES = {
  "ServerUID = irc": [IRC, IRC],
  "ServerUID = 4242\nServerGID = irc": [4242, IRC],
  "ServerUID = 4242": [4242, 65534],
};

for (const [settings, [uid, gid]] of Object.entries(IDENTITIES)) {
  Deno.test(`${settings.replace("\n", ", ")} holds in every thread, with no other group`, async () => {
    await using it = await stage(`[Global]\n${settings}`);
    const daemon = await it.start([requirePeer("setpriv"), "--groups=4,5", await executable()]);
    await it.user("amy");
    await assertIdentity(daemon.pid, uid, gid);
    assert.doesNotMatch(daemon.output, / warn /);
  });
}

Deno.test("a user who can't become ServerUID doesn't serve", async () => {
  await using it = await stage("[Global]\nServerUID = irc");
  await Deno.copyFile(await executable(), `${it.folder}/denircd`);
  const asOther = [requirePeer("setpriv"), "--reuid=4242", "--regid=4242", "--clear-groups"];
  const { code, output } = await it.run([...asOther, "./denircd", "-f", "ngircd.conf"]);
  assert.equal(code, 1);
  assert.match(output, /error Can't change to group 39.*not permitted\n$/);
});

Deno.test("each file that a reload can't read is named at start", async () => {
  await using it = await stage("[Global]\nServerUID = irc\nMotdPhrase =\nMotdFile = FOLDER/motd");
  await Deno.writeTextFile(`${it.folder}/motd`, "Private", { mode: 0o600 });
  await Deno.chmod(it.configPath, 0o600);
  const daemon = await it.start([await executable()]);
  assert.match(daemon.output, /warn .*ngircd\.conf/);
  assert.match(daemon.output, /warn .*\/motd/);
  await (await it.user("amy")).does("MOTD").gets("375 *", "372 amy :- Private");
});

/** Starts a copy of the executable that `irc` can run again, as a RESTART does. */
async function startCopy(it) {
  await Deno.copyFile(await executable(), `${it.folder}/denircd`);
  return await it.start([`${it.folder}/denircd`]);
}

Deno.test("a key that only root can read outlasts SIGHUP and RESTART", async () => {
  const [{ cert, key }, port] = [await makeCertificate(), freePort()];
  await using it = await stage(
    `[Global]\nServerUID = irc\n[SSL]\nPorts = ${port}\nCertFile = FOLDER/tls\nKeyFile = FOLDER/tls`,
  );
  await Deno.writeTextFile(`${it.folder}/tls`, cert + key, { mode: 0o600 });
  const daemon = await startCopy(it);
  daemon.signal("SIGHUP");
  await daemon.logged(/Permission denied; what was read before.*Configuration reloaded/s);
  await it.order("RESTART");
  await daemon.logged(/Ready.*Ready/s);
  using conn = await Deno.connectTls({ hostname: "127.0.0.1", port, caCerts: [cert] });
  await conn.handshake();
});

Deno.test("a RESTART keeps the password of an included file that only root can read", async () => {
  await using it = await stage("[Global]\nServerUID = irc\n[Options]\nIncludeDir = FOLDER/more");
  await Deno.mkdir(`${it.folder}/more`);
  await Deno.writeTextFile(`${it.folder}/more/a.conf`, "[Global]\nPassword = pw", { mode: 0o600 });
  const daemon = await startCopy(it);
  const connect = async () =>
    it.owned.use(new TestClient(await Deno.connect({ hostname: "127.0.0.1", port: it.port })));
  const boss = await connect();
  await boss.register("boss", { password: "pw" });
  await boss.send("OPER root secret", "RESTART");
  await daemon.logged(/Ready.*Ready/s);
  await (await connect()).does("NICK a", "USER a 0 * :a").gets("ERROR :*Bad password*");
});

Deno.test("in an empty ChrootDir the daemon serves, and survives SIGHUP and RESTART", async () => {
  await using it = await stage(
    "[Global]\nServerUID = irc\nPidFile = /pid\n[Options]\nChrootDir = FOLDER/jail",
  );
  const jail = `${it.folder}/jail`;
  await Deno.mkdir(jail);
  await Deno.chown(jail, IRC, IRC);
  const daemon = await it.start([await executable()]);
  assert.equal(await Deno.readTextFile(`${jail}/pid`), `${daemon.pid}\n`);
  await assertIdentity(daemon.pid, IRC, IRC);
  assert.match(daemon.output, /warn A reload .*ngircd\.conf/);

  daemon.signal("SIGHUP");
  await daemon.logged(/Reload failed/);
  await it.order("RESTART");
  await daemon.logged(/Ready.*Ready/s);
  const amy = await it.user("amy");

  await it.configure("[Global]\nMotdPhrase = Inside");
  await Deno.copyFile(it.configPath, `${jail}/ngircd.conf`);
  daemon.signal("SIGHUP");
  await daemon.logged(/Configuration reloaded/);
  await amy.does("MOTD").gets("375 *", "372 amy :- Inside");
});

Deno.test("run from source, a reload inside ChrootDir can turn on TLS, WebSocket and PROXY", async () => {
  const jailed = "[Global]\nServerUID = irc\n[Options]\nChrootDir = FOLDER/jail\n";
  await using it = await stage(jailed);
  await Deno.mkdir(`${it.folder}/jail`);
  const daemon = await it.start();
  const [{ cert, key }, port] = [await makeCertificate(), freePort()];
  await Deno.writeTextFile(`${it.folder}/jail/tls`, cert + key);
  await it.configure(
    `${jailed}[SSL]\nCertFile = /tls\nKeyFile = /tls\n[WebSocket]\nSSLPorts = ${port}\nOrigins = *
    [Proxy]\nSSLPorts = ${port}\nTrusted = 127.0.0.1`,
  );
  await Deno.copyFile(it.configPath, `${it.folder}/jail/ngircd.conf`);
  daemon.signal("SIGHUP");
  await daemon.logged(/\(proxy\+wss\).*Configuration reloaded/s);
});

Deno.test("DNS and IDENT lookups still work after a chroot", async () => {
  await using it = await stage();
  await using identd = await mockIdentServer(identifiesAs("real"));
  await using dns = await mockNameServer({
    "PTR 1.2.0.192.in-addr.arpa": ["home.test"],
    "A home.test": ["192.0.2.1"],
  });
  const host = new URL("../../src/host/", import.meta.url);
  const script = `
    import { lookupHost } from "${host}lookup_host.ts";
    import { lookupIdent } from "${host}lookup_ident.ts";
    import { changeRoot } from "${host}privileges.ts";
    await changeRoot(".");
    const end = { address: "127.0.0.1", port: 1 };
    console.log(await lookupHost("192.0.2.1", ${JSON.stringify(dns.address)}));
    console.log(await lookupIdent(end, end, ${identd.port}));`;
  const config = `--config=${new URL("../../deno.json", import.meta.url).pathname}`;
  const { output } = await it.run([Deno.execPath(), "eval", config, script]);
  assert.equal(output, "home.test\nreal\n");
});
