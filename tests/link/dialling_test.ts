import assert from "node:assert/strict";
import { makeAuthority, makeCertificate, makeRevocationList } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { connectPeer, dialling, ScriptedPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { assertLogged, named, reach, serverCount, startHub } from "./network.ts";
import { startTap } from "./tap.ts";

const startFar = (name = "far.test", extra = "") =>
  startServer(named(name, serverBlock("irc.test") + extra));
const linked = (server, count = 2) => eventually(() => assert.equal(serverCount(server), count));
const dialled = (server) => server.logged.filter((line) => line.includes("Connecting to")).length;

Deno.test("a stranger, a wrong password and plain text get an ERROR and no password", async () => {
  await using hub = await startHub(serverBlock("tls.test", "SSLConnect = yes"));
  await hub.link("two.test");
  const cases = [
    ["link-secret", "x.test", "Server not configured here"],
    ["wrong", "one.test", "Bad password"],
    ["link-secret", "tls.test", "SSL required"],
    ["link-secret", "two.test", 'ID "two.test" already registered'],
  ];
  for (const [password, name, reason] of cases) {
    await using peer = await connectPeer(hub.port, name);
    await peer.send(`PASS ${password} 0210-IRC+ x|1:`, `SERVER ${name} :X`);
    assert.deepEqual(await peer.isClosed(), [`ERROR :${reason}`]);
    const verb = reason.startsWith("ID") ? "Dropped" : "Refused";
    await assertLogged(hub, new RegExp(`${verb} 127.0.0.1: server "${name}": ${reason}`));
  }
  const alice = await hub.user("alice");
  await alice.does("SERVER one.test :X", "CONNECT one.test").gets("462 *", "481 *");
});

Deno.test("without a [Server], no link code runs, and a server is refused", async () => {
  await using server = await startServer();
  await using peer = await connectPeer(server.port, "one.test");
  await peer.greet();
  await peer.gets("ERROR :*Server not configured here*");
  assert.equal(server.daemon.links, undefined);
});

Deno.test("a peer with another NICKLEN is refused before it is part of the network", async () => {
  await using hub = await startHub();
  await using peer = await connectPeer(hub.port, "one.test");
  await peer.send("PASS link-secret 0210-IRC+ x|1:H", "SERVER one.test :X", "005 * NICKLEN=30 :is");
  assert.match((await peer.isClosed()).at(-1), /^ERROR :Incompatible nickname length/);
  assert(!hub.logged.join().includes("registered"));
});

Deno.test("a dialled server gets CAPAB, comes from Bind, and must be the right one", async () => {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const keys = `${dialling(listener.addr.port)}\nBind = 127.0.0.2`;
  await using server = await startServer(serverBlock("far.test", keys) + serverBlock("other.test"));
  const conn = await listener.accept();
  assert.equal(conn.remoteAddr.hostname, "127.0.0.2");
  await using peer = new ScriptedPeer(conn, "other.test");
  await peer.gets(
    "PASS link-secret 0210-IRC+ *",
    "CAPAB :ENCAP TAGS CONVERGE",
    "SERVER irc.test 1 :*",
  );
  await peer.greet();
  await peer.gets("ERROR :Server not configured here");
  assert.equal(serverCount(server), 1);
});

Deno.test("Passive and --passive wait for CONNECT, and DISCONNECT ends the link", async () => {
  await using far = await startFar();
  for (const [key, passive] of [["Passive = yes", false], ["", true]]) {
    const block = serverBlock("far.test", `${dialling(far.port)}\n${key}`);
    await using server = await startServer(block, { passive });
    const op = await server.operator("op");
    assert.equal(dialled(server), 0);
    await op.does("MODE op +w");
    await op.does("CONNECT x.test", "DISCONNECT x.test", "CONNECT far.test x").gets(
      "402 *",
      "402 *",
    );
    await op.does("CONNECT far.test").gets("461 *", "WALLOPS :Received CONNECT far.test from op");
    await reach(op, "far.test");
    await op.send("DISCONNECT far.test");
    await linked(far, 1);
  }
});

Deno.test("CONNECT can describe a server that is not configured", async () => {
  const block = "[Server]\nName = irc.test\nMyPassword = from-near\nPeerPassword = from-far";
  await using far = await startServer(named("far.test", block));
  await using server = await startServer();
  const op = await server.operator("op");
  await op.send(`CONNECT far.test ${far.port} 127.0.0.1 from-near from-far`);
  await reach(op, "far.test");
});

Deno.test("a reload adds and removes links, and leaves the others up", async () => {
  await using far = await startFar();
  await using server = await startServer();
  const block = serverBlock("far.test", dialling(far.port));
  await server.reload(block);
  await linked(server);
  await server.reload(block + serverBlock("other.test"));
  assert.deepEqual([serverCount(server), dialled(server)], [2, 1]);
  await server.reload();
  await linked(far, 1);
});

Deno.test("of a Group one is linked at a time, and the next takes over", async () => {
  await using first = await startFar("first.test");
  await using second = await startFar("second.test");
  await using server = await startServer(
    serverBlock("first.test", `${dialling(first.port)}\nGroup = 1`) +
      serverBlock("second.test", `${dialling(second.port)}\nGroup = 1`),
  );
  await linked(first);
  assert.equal(dialled(server), 1);
  await first.stop();
  await linked(second);
});

Deno.test("a lost link is dialled again after ConnectRetry, a disconnected one is not", async () => {
  await using far = await startFar();
  await using gone = await startFar("gone.test");
  await using server = await startServer(
    serverBlock("gone.test", dialling(gone.port)) + serverBlock("far.test", dialling(far.port)) +
      "[Limits]\nConnectRetry = 5",
  );
  await linked(server, 3);
  const op = await server.operator("op");
  await op.does("DISCONNECT gone.test", "SQUIT far.test :test");
  await reach(op, "far.test");
  assert.deepEqual([serverCount(server), dialled(server)], [2, 3]);
});

Deno.test("a silent link is pinged, and then ended", async () => {
  await using hub = await startHub("[Limits]\nPingTimeout = 5\nPongTimeout = 5");
  const peer = await hub.link("one.test");
  await peer.gets("PING :irc.test", "ERROR :Ping timeout: 5 seconds");
});

Deno.test("ConnectIPv4 = no keeps a link from an IPv4 address", async () => {
  await using far = await startFar();
  const block = serverBlock("far.test", dialling(far.port));
  await using server = await startServer(`${block}[Options]\nConnectIPv4 = no`);
  await assertLogged(server, /No link with "far.test": .*no address family/);
});

Deno.test("two servers that dial each other at once end with one link", async () => {
  await using toA = await startTap(0);
  await using toB = await startTap(0);
  const start = (name, other, { port }) =>
    startServer(named(name, serverBlock(other, dialling(port))), { passive: true });
  await using a = await start("a.test", "b.test", toB);
  await using b = await start("b.test", "a.test", toA);
  Object.assign(toA, { target: a.port, held: true });
  Object.assign(toB, { target: b.port, held: true });
  const [ann, ben] = [await a.operator("ann"), await b.operator("ben")];
  await Promise.all([ann.send("CONNECT b.test"), ben.send("CONNECT a.test")]);
  await eventually(() => assert([toA, toB].every(({ passed }) => passed.includes("SERVER"))));
  toA.release();
  toB.release();
  await reach(ann, "b.test");
  await reach(ben, "a.test");
  assert.deepEqual([a, b].map(dialled), [1, 1]);
});

Deno.test("a TLS link checks the chain, the name, the dates and revocation", async () => {
  const issuer = await makeAuthority();
  const [good, revoked] = [await makeCertificate({ issuer }), await makeCertificate({ issuer })];
  const stranger = await makeCertificate();
  const crl = await makeRevocationList(issuer, [revoked]);
  const cases = [
    [good, "", /registered/],
    [stranger, "SSLVerify = no", /registered/],
    [stranger, "", /doesn't vouch/],
    [await makeCertificate({ issuer, names: ["other.example"] }), "", /is not for "127.0.0.1"/],
    [await makeCertificate({ issuer, days: [-2, -1] }), "", /expired/],
    [revoked, "", /revoked/],
  ];
  const sslSection = (folder, files) => {
    const keys = Object.entries(files).map(([key, text]) => {
      Deno.writeTextFileSync(`${folder}/${key}`, text);
      return `${key} = ${folder}/${key}\n`;
    });
    return `[SSL]\n${keys.join("")}`;
  };
  for (const [{ cert, key }, verify, outcome] of cases) {
    const port = freePort();
    await using far = await startServer((folder) =>
      named("far.test", serverBlock("irc.test", "SSLConnect = yes")) +
      `${sslSection(folder, { CertFile: cert, KeyFile: key })}Ports = ${port}`
    );
    await using server = await startServer((folder) =>
      serverBlock("far.test", `${dialling(port)}\nSSLConnect = yes\n${verify}`) +
      sslSection(folder, { CAFile: issuer.cert, CRLFile: crl })
    );
    await assertLogged(server, outcome);
    await linked(far, outcome.source === "registered" ? 2 : 1);
  }
});
