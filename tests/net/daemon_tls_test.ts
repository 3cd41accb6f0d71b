import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:tls";
import { SocketStream } from "../../src/net/streams/socket_stream.ts";
import { makeCertificate } from "../support/certificates.ts";
import { fits } from "../support/client.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { sslSection } from "./ssl_section.ts";

const identity = await makeCertificate();

async function connectTls(server, port, { cert, key, ca = identity.cert } = {}) {
  const socket = connect({ host: "127.0.0.1", port, cert, key, ca });
  await once(socket, "secureConnect");
  return server.adopt(new SocketStream(socket));
}

for (const asks of ["yes", "no"]) {
  Deno.test(`a reload renews the certificate and drops nobody (ClientCertificates = ${asks})`, async () => {
    const port = freePort();
    const serving = (identity) =>
      sslSection(identity, `Ports = ${port}\nClientCertificates = ${asks}`);
    await using server = await startServer(serving(identity));
    const alice = await connectTls(server, port);
    await alice.register("alice");

    const renewed = await makeCertificate({ type: "rsa" });
    assert.equal(await server.reload(serving(renewed)), undefined);
    assert.match(await server.reload(serving({ ...identity, key: renewed.key })), /doesn't match/);
    const bob = await connectTls(server, port, { ca: renewed.cert });
    await bob.register("bob");
    await bob.does("PRIVMSG alice :still there?");
    await alice.until("PRIVMSG alice :still there?");
  });
}

Deno.test("WHOIS shows TLS, and the fingerprint of a client's certificate", async () => {
  const [port, own] = [freePort(), await makeCertificate()];
  await using server = await startServer(
    sslSection(identity, `Ports = ${port}\nClientCertificates = yes`),
  );
  const [alice, bob] = [await connectTls(server, port, own), await connectTls(server, port)];
  await alice.register("alice");
  await bob.register("bob");
  const whois = async (client) =>
    (await client.does(`WHOIS ${client.nick}`)).filter((line) => /^\S+ 27[56] /.test(line));

  const [secure, fingerprint] = await whois(alice);
  assert(fits("275 alice alice :*", secure));
  assert(fits(`276 alice alice :* ${own.fingerprint}`, fingerprint));
  assert.equal((await whois(bob)).length, 1);
  assert.deepEqual(await whois(await server.user("plain")), []);
});

Deno.test("channel mode z admits TLS clients only", async () => {
  const port = freePort();
  await using server = await startServer(
    sslSection(identity, `Ports = ${port}\n[Channel]\nName = #z\nModes = +z`),
  );
  const secure = await connectTls(server, port);
  await secure.register("secure");
  await secure.does("JOIN #z").until("366 secure #z *");
  await (await server.user("plain")).does("JOIN #z").gets("471 plain #z :*(+z)*");
});

Deno.test("TLS on a plain port costs only that connection", async () => {
  await using server = await startServer("[Limits]\nPongTimeout = 5");
  const bystander = await server.user("bystander");
  await assert.rejects(connectTls(server, server.port));
  await bystander.getsNothing();
});

Deno.test("a reload that can't read the key keeps the loaded pair, and does the rest", async () => {
  const port = freePort();
  await using server = await startServer(sslSection(identity, `Ports = ${port}`));
  const { folder } = server;
  await Deno.remove(`${folder}/key.pem`);
  await Deno.writeTextFile(`${folder}/cert.pem`, (await makeCertificate()).cert);
  const naming = (key) =>
    `[SSL]\nPorts = ${port}\nCertFile = ${folder}/cert.pem\nKeyFile = ${folder}/${key}\n` +
    "[Global]\nMotdPhrase = New";

  assert.match(await server.reload(naming("other.pem")), /Can't read KeyFile/);
  assert.equal(await server.reload(naming("key.pem")), undefined);
  assert.match(server.logged.join("\n"), /^warn: Can't read KeyFile .* stays in use$/m);
  const alice = await connectTls(server, port);
  await alice.register("alice");
  await alice.does("MOTD").gets("375 *", "372 alice :- New");
  await alice.does("OPER root secret", "REHASH")
    .until("NOTICE alice :Warning: Can't read KeyFile * stays in use");
});

Deno.test("DHFile need not exist, and is explained once", async () => {
  const port = freePort();
  const serving = sslSection(identity, `Ports = ${port}\nDHFile = /no/such.pem`);
  await using server = await startServer(serving);
  assert.equal(await server.reload(serving), undefined);
  await (await connectTls(server, port)).register("alice");
  assert.equal(server.logged.filter((line) => line.includes("DHFile")).length, 1);
});
