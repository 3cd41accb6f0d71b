import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { connect as connectTls } from "node:tls";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { listeningDescriptor, tcpOption } from "./raw_sockets.ts";
import { assertTalks, startRig, test } from "./rig.ts";

// Socket activation is used on Linux only.
if (Deno.build.os === "linux") {
  test("inherited sockets replace the ports, with TLS where [SSL] names theirs", async () => {
    const [plain, tls, unused] = [listeningDescriptor(), listeningDescriptor(), freePort()];
    const changes = { global: { ports: [unused] }, ssl: { ports: [tls.port] } };
    await using rig = await startRig({ identity: await makeCertificate(), ...changes }, {
      inheritedSockets: [plain.fd, tls.fd],
    });
    assert.deepEqual(rig.listeners.ports, [
      { address: "127.0.0.1", port: plain.port, kind: "plain" },
      { address: "127.0.0.1", port: tls.port, kind: "tls" },
    ]);
    await rig.logged.next(new RegExp(`^warn: Port ${unused} stays closed`));
    await assertTalks(await rig.connect(), await rig.accepted.next());

    const renewed = await makeCertificate();
    await rig.configure({ identity: renewed, ...changes });
    const client = await rig.connectTls({ port: tls.port, ca: renewed.cert });
    assert(client.authorized);
    await assertTalks(client, await rig.accepted.next());
  });

  test("an inherited descriptor that is no socket is named", async () => {
    await using rig = await startRig({}, { inheritedSockets: [99_999] });
    await assert.rejects(rig.configure({}), /^Error: Can't listen on inherited socket 99999: /);
  });

  test("connections have TCP_NODELAY", async () => {
    const TCP_NODELAY = 1;
    const identity = await makeCertificate();
    await using rig = await startRig({ identity, global: { ports: [0] }, ssl: { ports: [0] } });
    await rig.connect();
    assert.equal(tcpOption((await rig.accepted.next()).peer.port, TCP_NODELAY), 1);
    await rig.connectTls({ port: rig.listeners.ports[1].port });
    const { peer } = await rig.accepted.next();
    assert.equal(tcpOption(peer.port, TCP_NODELAY), 1);
  });

  for (const kind of ["plain", "tls", "inherited"]) {
    Deno.test(`a port accepts again when descriptors are free: ${kind}`, async () => {
      const script = `${import.meta.dirname}/starved_listeners.ts`;
      const command = ['ulimit -n 200; exec "$0" run -A "$@"', Deno.execPath(), script, kind];
      const options = { args: ["-c", ...command], stdin: "piped", stdout: "piped" };
      const child = new Deno.Command("/bin/sh", options).spawn();
      const input = child.stdin.getWriter();
      const { value: announcement } = await child.stdout.getReader().read();
      const port = parseInt(new TextDecoder().decode(announcement));
      const socket = connect(port, "127.0.0.1");
      await once(socket, "connect");
      await input.write(Uint8Array.of(0));
      const client = kind === "tls" ? connectTls({ socket, rejectUnauthorized: false }) : socket;
      assert.equal(String(await once(client, "data")), "welcome");
      client.destroy();
      await input.close();
      assert.equal((await child.status).code, 0);
    });
  }
}
