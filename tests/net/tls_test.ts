import assert from "node:assert/strict";
import { Duplex } from "node:stream";
import { acceptBySocket } from "../../src/net/tls/accept_tls.ts";
import { excludesTls12 } from "../../src/net/tls/cipher_list.ts";
import { toOctets } from "../../src/protocol/bytes.ts";
import {
  encryptKey,
  makeAuthority,
  makeCertificate,
  makeVersion1Certificate,
} from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { assertStalls, assertTalks, hangUp, readText, startRig, test, writeText } from "./rig.ts";

const identity = await makeCertificate();
const rsa = await makeCertificate({ type: "rsa" });
const served = (socket) =>
  socket.getPeerCertificate().fingerprint256.replaceAll(":", "").toLowerCase();

const ssl = { ports: [0] };

for (const type of ["ec", "rsa"]) {
  test(`a TLS port serves a chain with an ${type} key`, async () => {
    const root = await makeAuthority();
    const issuer = await makeAuthority("Intermediate", { issuer: root });
    await using rig = await startRig({ identity: await makeCertificate({ issuer, type }), ssl });
    const client = await rig.connectTls({ ca: root.cert, rejectUnauthorized: true });
    const transport = await rig.accepted.next();
    // Otherwise an upgrade of Deno has changed the engine, and the slow way has taken over.
    assert.equal(transport.stream.constructor.name, "TlsStream");
    assert.deepEqual([transport.secure, transport.fingerprint], [true, undefined]);
    await assertTalks(client, transport);
  });
}

test("a TLS port serves a renewed certificate, and keeps it if the next is bad", async () => {
  await using rig = await startRig({ identity, ssl });
  const old = await rig.connectTls();
  const transport = await rig.accepted.next();
  await rig.configure({ identity: rsa, ssl });
  await assert.rejects(rig.configure({ identity: { ...identity, key: rsa.key }, ssl }), {
    message: /^KeyFile ".*key.pem" doesn't match the certificate in CertFile ".*cert.pem"$/,
  });
  assert.equal(served(old), identity.fingerprint);
  assert.equal(served(await rig.connectTls()), rsa.fingerprint);
  await assertTalks(old, transport);
});

test("a key that no handshake could use is refused, and the last one stays", async () => {
  const algorithm = { ...rsa.keys.privateKey.algorithm, modulusLength: 1024 };
  const weak = await makeCertificate({ type: "rsa", algorithm });
  await using rig = await startRig({ identity, ssl });
  await assert.rejects(rig.configure({ identity: weak, ssl }), /key must be RSA of 2048/);
  assert.equal(served(await rig.connectTls()), identity.fingerprint);
});

test("a TLS port carries megabytes both ways, and its last line before the close", async () => {
  await using rig = await startRig({ identity, ssl });
  const client = await rig.connectTls();
  const { stream } = await rig.accepted.next();
  const text = Array.from({ length: 300_000 }, (_, n) => n).join();
  client.write(text);
  assert(await readText(stream, text.length) === text);
  const received = hangUp(client);
  await writeText(stream, text);
  await writeText(stream, "ERROR\r\n");
  stream.close();
  assert(await received === `${text}ERROR\r\n`);
});

test("a TLS port makes writes wait for a client that doesn't read", async () => {
  await using rig = await startRig({ identity, ssl });
  using client = await Deno.connectTls({
    hostname: "127.0.0.1",
    port: rig.port,
    caCerts: [identity.cert],
  });
  await client.handshake();
  const { stream } = await rig.accepted.next();
  await assertStalls(stream);
});

test("a TLS port refuses plain text", async () => {
  await using rig = await startRig({ identity, ssl });
  const client = await rig.connect();
  client.write("NICK alice\r\nUSER a 0 * :A\r\n");
  await hangUp(client);
  await rig.logged.next(/Dropped 127.0.0.1: TLS handshake failed/);
  assert.equal(rig.accepted.all.length, 0);
});

test("a client's certificate gives a fingerprint, in TLS 1.2 and 1.3", async () => {
  await using rig = await startRig({ identity, ssl: { ports: [0], clientCertificates: true } });
  const expired = await makeCertificate({ days: [-2, -1], authority: true });
  for (const maxVersion of ["TLSv1.2", "TLSv1.3"]) {
    for (const { cert, key, fingerprint } of [rsa, expired]) {
      await rig.connectTls({ cert, key, maxVersion });
      assert.equal((await rig.accepted.next()).fingerprint, fingerprint);
    }
  }
});

test("clients are asked for a certificate where services or accounts can use it", async () => {
  const servers = [{ serviceMask: ["*Serv"] }];
  await using rig = await startRig();
  for (
    const [changes, expected] of [
      [{ ssl: { ports: [0] } }, undefined],
      [{ ssl: { ports: [0] }, accounts: { enabled: true } }, rsa.fingerprint],
      [{ ssl: { ports: [0] }, servers }, rsa.fingerprint],
      [{ ssl: { ports: [0], clientCertificates: false }, servers }, undefined],
    ]
  ) {
    await rig.configure({ identity, ...changes });
    await rig.connectTls({ cert: rsa.cert, key: rsa.key });
    assert.equal((await rig.accepted.next()).fingerprint, expected);
  }
});

test("ClientCertificatePorts asks on those ports only, with or without a use for it", async () => {
  const ports = [freePort(), freePort()];
  await using rig = await startRig();
  for (
    const [changes, expected] of [
      [{}, [undefined, rsa.fingerprint]],
      [{ clientCertificates: true }, [undefined, rsa.fingerprint]],
      [{ clientCertificates: false }, [undefined, undefined]],
    ]
  ) {
    await rig.configure({
      identity,
      ssl: { ports, clientCertificatePorts: [ports[1]], ...changes },
    });
    for (const [index, port] of ports.entries()) {
      await rig.connectTls({ port, cert: rsa.cert, key: rsa.key });
      assert.equal((await rig.accepted.next()).fingerprint, expected[index]);
    }
  }
});

test("what `writeNow` took reaches a slow reader in order, also when the stream is closed", async () => {
  await using rig = await startRig({ identity, ssl });
  using client = await Deno.connectTls({
    hostname: "127.0.0.1",
    port: rig.port,
    caCerts: [identity.cert],
  });
  await client.handshake();
  const { stream } = await rig.accepted.next();
  let taken = "";
  for (let count = 1, n = 0; count > 0; n++) {
    const text = `${n},`.repeat([1, 90, 20_000][n % 3]);
    count = stream.writeNow(toOctets(text));
    taken += text.slice(0, count);
  }
  stream.close();
  assert(await readText(client, Infinity) === taken);
});

test("a damaged record ends the connection with an error, after the text before it", async () => {
  await using rig = await startRig({ identity, ssl });
  const beneath = await rig.connect();
  const duplex = new Duplex({ read() {}, write: (bytes, _, done) => beneath.write(bytes, done) });
  beneath.on("data", (bytes) => duplex.push(bytes));
  const client = await rig.connectTls({ socket: duplex });
  const { stream } = await rig.accepted.next();
  client.write("PING a\r\n");
  assert.equal(await readText(stream, 8), "PING a\r\n");
  beneath.write(Uint8Array.of(0x17, 3, 3, 0, 32, ...new Uint8Array(32)));
  await assert.rejects(readText(stream, 1), /decrypt/i);
  await assert.rejects(writeText(stream, "PONG a\r\n"));
});

test("without the engine, node:tls serves the same", async () => {
  await using rig = await startRig({ global: { ports: [0] } });
  const connecting = rig.connectTls({ cert: rsa.cert, key: rsa.key });
  const { cert, key } = identity;
  const step = acceptBySocket({ cert, key, minVersion: "TLSv1.2", requestCert: true });
  const transport = await step(await rig.accepted.next());
  assert.equal(transport.fingerprint, rsa.fingerprint);
  const client = await connecting;
  await assertTalks(client, transport);
  transport.stream.close();
  await hangUp(client);
});

test("a version 1 certificate, which anyone can show without its key, gives no fingerprint", async () => {
  await using rig = await startRig({ identity, ssl: { ports: [0], clientCertificates: true } });
  const victim = await makeVersion1Certificate();
  for (const maxVersion of ["TLSv1.2", "TLSv1.3"]) {
    await rig.connectTls({ cert: victim.cert, key: rsa.key, maxVersion });
    assert.equal((await rig.accepted.next()).fingerprint, undefined);
  }
});

test("a version 1 certificate is served", async () => {
  const identity = await makeVersion1Certificate();
  await using rig = await startRig({ identity, ssl: { ports: [0] } });
  const client = await rig.connectTls();
  assert.equal(served(client), identity.fingerprint);
  await assertTalks(client, await rig.accepted.next());
});

test("KeyFilePassword opens each form of encrypted key", async () => {
  await using rig = await startRig();
  for (const { cert, key, fingerprint } of [identity, rsa]) {
    for (const form of ["aes256", "3des", "legacy"]) {
      const identity = { cert, key: encryptKey(key, "secret 007", form) };
      const openWith = (keyFilePassword) =>
        rig.configure({ identity, ssl: { ports: [0], keyFilePassword } });
      await assert.rejects(openWith(""), /is encrypted, and KeyFilePassword is not set$/);
      await assert.rejects(openWith("wrong"), /KeyFilePassword doesn't decrypt KeyFile ".*"$/);
      await openWith("secret 007");
      assert.equal(served(await rig.connectTls()), fingerprint);
    }
  }
});

test("one file may hold the key and the chain, in any order", async () => {
  const root = await makeAuthority();
  const { cert, key, fingerprint } = await makeCertificate({ issuer: root });
  await using rig = await startRig();
  const both = rig.file("both.pem", `${root.cert}a note\n${key}${cert}`.replaceAll("\n", "\r\n"));
  await rig.configure({ ssl: { ports: [0], certFile: both, keyFile: both } });
  assert.equal(served(await rig.connectTls()), fingerprint);
});

test("each fault of the files is named", async () => {
  await using rig = await startRig();
  const damage = (pem) => pem.replace(/\n.{20}/, "\nAAAA");
  const fails = (changes, message) =>
    assert.rejects(rig.configure({ ssl: { ports: [0] }, ...changes }), { message });
  await fails({}, "A TLS port needs CertFile and KeyFile in [SSL]");
  await fails(
    { identity, ssl: { ports: [0], keyFile: "/no/such.pem" } },
    `Can't read KeyFile "/no/such.pem": No such file or directory`,
  );
  await fails({ identity: { ...identity, cert: "" } }, /^CertFile .* holds no CERTIFICATE/);
  await fails(
    { identity: { ...identity, key: identity.cert } },
    /^KeyFile .* holds no PRIVATE KEY/,
  );
  await fails({ identity: { ...identity, cert: damage(identity.cert) } }, /^CertFile .* damaged/);
  await fails({ identity: { ...identity, key: damage(identity.key) } }, /^KeyFile .* damaged/);

  await rig.configure({ identity: await makeCertificate({ days: [-2, -1] }), ssl: { ports: [0] } });
  await rig.logged.next(/^warn: The certificate "CN=localhost" in CertFile ".*" expired on \d{4}-/);
});

test("CipherList can turn TLS 1.2 off, and is explained once", async () => {
  await using rig = await startRig({ identity, ssl: { ports: [0], cipherList: "SECURE128" } });
  await rig.connectTls({ maxVersion: "TLSv1.2" });
  await rig.configure({ identity, ssl: { ports: [0], cipherList: "SECURE128:-VERS-TLS1.2" } });
  await assert.rejects(rig.connectTls({ maxVersion: "TLSv1.2" }));
  assert.equal((await rig.connectTls()).getProtocol(), "TLSv1.3");
  assert.equal(rig.logged.all.filter((line) => line.includes("CipherList")).length, 1);
});

test("an exclusion of TLS 1.2 is seen in both spellings", () => {
  for (
    const list of [
      "HIGH:!aNULL:!TLSv1.2",
      "HIGH -TLSv1.2",
      "TLS_AES_256_GCM_SHA384:TLS_CHACHA20_POLY1305_SHA256",
      "SECURE256:-VERS-ALL:+VERS-TLS1.3",
      "NORMAL:!VERS-TLS1.2",
      "NONE:+VERS-TLS1.3:+AEAD",
    ]
  ) assert(excludesTls12(list), list);
  for (
    const list of [
      "",
      "HIGH:!aNULL:@STRENGTH:!SSLv3",
      "SECURE128:-VERS-SSL3.0",
      "SECURE128:-VERS-TLS-ALL:+VERS-TLS1.2:+VERS-TLS1.3",
      "TLS_AES_256_GCM_SHA384:ECDHE-RSA-AES256-GCM-SHA384",
      "ALL:-TLSv1.2:TLSv1.2",
    ]
  ) assert(!excludesTls12(list), list);
});
