import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { Duplex } from "node:stream";
import { connect } from "node:tls";
import { Handshakes } from "../../src/net/listen/handshakes.ts";
import { makeCertificate } from "../support/certificates.ts";
import { v1, v2 } from "./proxy_headers.ts";
import { assertTalks, hangUp, startRig, test, upgradeRequest } from "./rig.ts";

const identity = await makeCertificate();
const trusted = ["127.0.0.1"];

const hello = Promise.withResolvers();
const greeter = connect({ socket: new Duplex({ read() {}, write: hello.resolve }) });
const clientHello = await hello.promise;
greeter.destroy();

/** Each kind of port, with all that a client can send before it needs an answer. */
const PORTS = {
  "TLS": [{ ssl: { ports: [0] } }, clientHello],
  "TLS that asks for a certificate": [
    { ssl: { ports: [0], clientCertificates: true } },
    clientHello,
  ],
  "PROXY 1": [{ proxy: { ports: [0], trusted } }, Buffer.from(v1()).subarray(0, -1)],
  "PROXY 2 and TLS": [{ proxy: { sslPorts: [0], trusted } }, Buffer.concat([v2(), clientHello])],
  "WebSocket": [{ webSocket: { ports: [0] } }, Buffer.from(upgradeRequest()).subarray(0, -1)],
};

for (const [name, [changes, opening]] of Object.entries(PORTS)) {
  const cuts = [0, 1, 5, 13, 17, 28, 40, 100, opening.length].map((n) => opening.subarray(0, n));

  test(`${name}: a hang-up at any step leaves nothing behind`, async () => {
    await using rig = await startRig({ identity, limits: { pongTimeout: 3600 }, ...changes });
    for (const bytes of cuts) {
      await hangUp((await rig.connect()).end(bytes));
      await rig.logged.next(/^info: (Dropped|Refused) 127.0.0.1: /);
      const client = await rig.connect();
      await new Promise((sent) => client.write(bytes, sent));
      client.resetAndDestroy();
    }
    assert.equal(rig.accepted.all.length, 0);
  });

  test(`${name}: a client that stops at any step is hung up on`, async () => {
    await using rig = await startRig({ identity, limits: { pongTimeout: 0.1 }, ...changes });
    await Promise.all(cuts.map(async (bytes) => {
      const client = await rig.connect();
      client.write(bytes);
      await hangUp(client);
    }));
    assert.equal(rig.logged.all.filter((line) => line.includes("timeout")).length, cuts.length);
  });

  test(`${name}: closing ends the handshakes under way`, async () => {
    await using rig = await startRig({ identity, limits: { pongTimeout: 3600 }, ...changes });
    const client = await rig.connect();
    // Connections are accepted in order, so the first is under way once the second is refused.
    await hangUp((await rig.connect()).end("nonsense\r\n\r\n"));
    await rig.listeners.close();
    await hangUp(client);
    assert.equal(rig.accepted.all.length, 0);
  });
}

test("one address gets 64 handshakes at a time, and others still get in", async () => {
  await using rig = await startRig({ identity, ssl: { ports: [0] } });
  const idle = [];
  while (idle.length < 64) idle.push(await rig.connect({ localAddress: "127.0.0.2" }));
  await hangUp(await rig.connect({ localAddress: "127.0.0.2" }));
  await rig.logged.next(/Refused 127.0.0.2: Too many handshakes from this address/);
  await assertTalks(await rig.connectTls(), await rig.accepted.next());

  await assertTalks(await rig.connectTls({ socket: idle[0] }), await rig.accepted.next());
  const socket = await rig.connect({ localAddress: "127.0.0.2" });
  await assertTalks(await rig.connectTls({ socket }), await rig.accepted.next());
});

test("behind a proxy the user's /64 counts, and not the proxy", async () => {
  await using rig = await startRig({ identity, proxy: { sslPorts: [0], trusted } });
  const greet = async (address) => {
    const client = await rig.connect();
    client.write(Buffer.concat([Buffer.from(v1(address)), clientHello]));
    return client;
  };
  for (let host = 1; host <= 64; host++) await once(await greet(`2001:db8::${host}`), "data");
  await hangUp(await greet("2001:db8::ffff"));
  await rig.logged.next(/Refused 2001:db8::ffff: Too many handshakes from this address/);
  await once(await greet("2001:db8:1::1"), "data");
});

test("when there are too many in all, the oldest gives way", async () => {
  const handshakes = new Handshakes({ info() {} });
  const limits = { timeoutMs: 3_600_000, total: 2, perAddress: () => 9, exempt: [] };
  const dropped = [];
  const attempts = ["a", "b", "c"].map((name) => {
    const { promise, reject } = Promise.withResolvers();
    const transport = { stream: { close() {} }, peer: { address: name }, local: {} };
    return handshakes.run(transport, [() => promise], limits, () => reject(dropped.push(name)));
  });
  assert.deepEqual(dropped, ["a"]);
  handshakes.abortAll();
  assert.deepEqual(await Promise.all(attempts), [undefined, undefined, undefined]);
});
