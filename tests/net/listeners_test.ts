import assert from "node:assert/strict";
import { planPorts } from "../../src/net/listen/port_plan.ts";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { assertTalks, hangUp, startRig, test } from "./rig.ts";

const plain = { global: { ports: [0] } };

test("a plain connection is handed over with no layer around it, with both its ends", async () => {
  await using rig = await startRig(plain);
  const client = await rig.connect();
  const transport = await rig.accepted.next();
  // A new Deno that changes its internals must not lose the fast path unnoticed.
  assert.equal(
    transport.stream.constructor.name,
    Deno.build.os === "linux" ? "RawSocket" : "TcpConn",
  );
  assert.deepEqual({ ...transport, stream: undefined }, {
    stream: undefined,
    peer: { address: "127.0.0.1", port: client.localPort },
    local: { address: "127.0.0.1", port: rig.port },
    secure: false,
    relayed: false,
  });
  await assertTalks(client, transport);
});

test("a reload opens and closes ports, and leaves the rest and all connections", async () => {
  const [first, second] = [freePort(), freePort()];
  await using rig = await startRig({ global: { ports: [first, 0] } });
  const kept = rig.listeners.ports[1].port;
  const client = await rig.connect();
  const transport = await rig.accepted.next();

  await rig.configure({ global: { ports: [second, 0] } });
  assert.deepEqual(rig.listeners.ports.map(({ port }) => port), [second, kept]);
  await assert.rejects(rig.connect({ port: first }), /ECONNREFUSED/);
  await assertTalks(await rig.connect({ port: second }), await rig.accepted.next());
  await assertTalks(client, transport);
});

test("a port in use fails the reload in one line, and undoes the rest of it", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const [port, added] = [freePort(), freePort()];
  await using rig = await startRig({ global: { ports: [port] } });
  await assert.rejects(
    rig.configure({
      identity: await makeCertificate(),
      global: { ports: [added] },
      ssl: { ports: [port, taken.addr.port] },
    }),
    { message: `Can't listen on [127.0.0.1]:${taken.addr.port}: Address already in use` },
  );
  assert.deepEqual(rig.listeners.ports, [{ address: "127.0.0.1", port, kind: "plain" }]);
  await assert.rejects(rig.connect({ port: added }), /ECONNREFUSED/);
  await assertTalks(await rig.connect(), await rig.accepted.next());
});

test("an address that the host lacks is skipped, unless it is the only one", async () => {
  await using rig = await startRig({
    global: { listen: ["192.0.2.1", "localhost", "127.0.0.1"], ports: [0] },
  });
  await rig.logged.next(/^warn: Can't listen on "localhost": not an IP address$/);
  await rig.logged.next(/^warn: Can't listen on \[192\.0\.2\.1\]:0: /);
  await assert.rejects(rig.configure({ global: { listen: ["192.0.2.1"], ports: [0] } }), /192/);
  await assertTalks(await rig.connect(), await rig.accepted.next());
});

test("wildcards take the place of the addresses that they cover", async () => {
  await using rig = await startRig();
  const plan = (...listen) =>
    planPorts(rig.config({ global: { listen, ports: [1] } }), assert.fail)
      .map(({ address, onlyIPv4, fallback }) =>
        [address, onlyIPv4, fallback].map(String).join(" ")
      );
  assert.deepEqual(plan("::", "0.0.0.0"), [":: undefined 0.0.0.0"]);
  assert.deepEqual(plan("0::0", "::1", "127.0.0.1"), [":: 127.0.0.1 127.0.0.1"]);
  assert.deepEqual(plan("127.0.0.1", "0.0.0.0", "::1", "0::1").map((it) => it.split(" ")[0]), [
    "0.0.0.0",
    "::1",
  ]);
});

/** Tests stay on loopback, so another address stands in for `::`. */
function wildcardAs(standIn) {
  const { listen } = Deno;
  Deno.listen = (options) =>
    listen(options.hostname === "::" ? { ...options, hostname: standIn } : options);
  return { [Symbol.dispose]: () => Deno.listen = listen };
}

test("`::` serves IPv4 only on the addresses that Listen names", async () => {
  using _ = wildcardAs("127.0.0.1");
  await using rig = await startRig({ global: { listen: ["::", "127.0.0.2"], ports: [0] } });
  await hangUp(await rig.connect());
  assert.equal(rig.accepted.all.length, 0);
  for (const ipv4 of ["127.0.0.1", "0.0.0.0"]) {
    await rig.configure({ global: { listen: ["::", ipv4], ports: [0] } });
    await assertTalks(await rig.connect(), await rig.accepted.next());
  }
});

test("a host without IPv6 listens on IPv4 without complaint, after a reload too", async () => {
  using _ = wildcardAs("192.0.2.1");
  const changes = { global: { listen: ["::", "127.0.0.1"], ports: [freePort()] } };
  await using rig = await startRig(changes);
  await rig.configure(changes);
  await assertTalks(await rig.connect(), await rig.accepted.next());
  assert.deepEqual(rig.logged.all, [`info: Now listening on [127.0.0.1]:${rig.port} (plain)`]);
});

test("a port in a plain and in a TLS list keeps its first meaning", async () => {
  const ports = [freePort()];
  await using rig = await startRig({ global: { ports }, ssl: { ports } });
  await rig.logged.next(/^warn: Port \d+ can't be both plain and TLS; it stays plain$/);
  assert.deepEqual(rig.listeners.ports.map(({ kind }) => kind), ["plain"]);
});

test("a handler that throws costs only its connection", async () => {
  await using rig = await startRig(plain, { onTransport: () => assert.fail("broken") });
  await hangUp(await rig.connect());
  await hangUp(await rig.connect());
  assert.equal(rig.logged.all.filter((line) => /^error: .*broken/.test(line)).length, 2);
});
