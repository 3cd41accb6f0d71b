import assert from "node:assert/strict";
import { once } from "node:events";
import { get } from "node:https";
import { connect } from "node:tls";
import { verifyingOptions } from "../../src/net/tls/client_tls.ts";
import { loadTrust, withRevocations } from "../../src/net/tls/trust.ts";
import { VerifyingAgent } from "../../src/net/tls/verifying_agent.ts";
import {
  makeAuthority,
  makeCertificate,
  makeRevocationList,
  makeVersion1Certificate,
} from "../support/certificates.ts";
import { readText, startRig, test, writeText } from "./rig.ts";

const root = await makeAuthority();
const intermediate = await makeAuthority("Intermediate", { issuer: root });
const good = await makeCertificate({ issuer: intermediate });
const revoked = await makeCertificate({ issuer: root });
const version1 = await makeVersion1Certificate("Test Root");
const FAULTY = {
  "a stranger's of version 1": [version1, /version 3/],
  "below a stranger's of version 1": [await makeCertificate({ issuer: version1 }), /./],
  "the root's name, not its key": [await makeCertificate({ issuer: await makeAuthority() }), /./],
  "another name": [await makeCertificate({ issuer: root, names: ["other.test"] }), /not for/],
  "revoked": [revoked, /is revoked/],
};

/** Each way to connect sends a request at once, and resolves when the answer begins. */
const WAYS = {
  "an HTTPS agent": (port, trust) => {
    const request = get({ host: "localhost", family: 4, port, agent: new VerifyingAgent(trust) });
    return once(request, "response").finally(() => request.destroy());
  },
  "a library's own tls.connect": (port, trust) => {
    const options = { host: "127.0.0.1", port, ...verifyingOptions("localhost", trust) };
    const socket = connect(options, () => socket.write("GET /"));
    return once(socket, "data").finally(() => socket.destroy());
  },
};

for (const [way, request] of Object.entries(WAYS)) {
  test(`${way} speaks only to a server that passes the check of links`, async (t) => {
    async function trustOf(rig) {
      const trust = await loadTrust("CAFile", rig.file("ca.pem", root.cert));
      const list = rig.file("crl.pem", await makeRevocationList(root, [revoked]));
      return withRevocations(trust, "CRLFile", list);
    }
    await using rig = await startRig({ identity: good, ssl: { ports: [0] } });
    const answered = request(rig.port, await trustOf(rig));
    const { stream } = await Promise.race([rig.accepted.next(), answered]);
    assert.match(await readText(stream, 5), /^GET \//);
    await writeText(stream, "HTTP/1.1 204 No Content\r\n\r\n");
    await answered;
    stream.close();

    for (const [name, [identity, message]] of Object.entries(FAULTY)) {
      await t.step(name, async () => {
        await using rig = await startRig({ identity, ssl: { ports: [0] } });
        await assert.rejects(request(rig.port, await trustOf(rig)), message);
      });
    }
  });
}

test("without a file, the system's authorities are trusted, and no private one", async () => {
  const trust = await loadTrust("CAFile", "");
  assert(trust.authorities.length > 0);
  await using rig = await startRig({ identity: good, ssl: { ports: [0] } });
  await assert.rejects(WAYS["an HTTPS agent"](rig.port, trust), /doesn't vouch/);
});
