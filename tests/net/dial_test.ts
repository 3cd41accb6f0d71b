import assert from "node:assert/strict";
import { dial } from "../../src/net/dial.ts";
import {
  makeAuthority,
  makeCertificate,
  makeRevocationList,
  makeVersion1Certificate,
} from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { readText, startRig, test, writeText } from "./rig.ts";

const root = await makeAuthority();
const intermediate = await makeAuthority("Intermediate", { issuer: root });
const good = await makeCertificate({ issuer: intermediate });

const dialPort = (port, options) =>
  dial({
    host: "127.0.0.1",
    port,
    ipv4: true,
    ipv6: true,
    signal: new AbortController().signal,
    ...options,
  });

/** Dials a server that shows `identity`, sends it a line, and returns both ends' transports. */
async function link(identity, { ca = root.cert, crl, ours, verify = true, ...options } = {}) {
  await using rig = await startRig({ identity, ssl: { ports: [0], clientCertificates: true } });
  const { ssl: config } = rig.config({
    identity: ours,
    ssl: { caFile: ca && rig.file("ca.pem", ca), crlFile: crl && rig.file("crl.pem", crl) },
  });
  const near = await dialPort(rig.port, { tls: { verify, config }, ...options });
  await writeText(near.stream, "PASS x\r\n");
  const far = await rig.accepted.next();
  near.stream.close();
  assert.equal(await readText(far.stream, Infinity), "PASS x\r\n");
  return { near, far };
}

test("a plain link comes from the Bind address, and outlives the signal", async () => {
  await using rig = await startRig({ global: { ports: [0] } });
  const controller = new AbortController();
  const near = await dialPort(rig.port, { bind: "127.0.0.9", signal: controller.signal });
  controller.abort();
  const far = await rig.accepted.next();
  assert.deepEqual([near.local, near.peer, near.secure], [far.peer, far.local, false]);
  assert.equal(far.peer.address, "127.0.0.9");
  await writeText(far.stream, "ERROR :bye\r\n");
  far.stream.close();
  assert.equal(await readText(near.stream, Infinity), "ERROR :bye\r\n");
  near.stream.close();
});

test("a failure is one line that names the server", async () => {
  const port = freePort();
  await assert.rejects(dialPort(port), {
    message: /^Can't connect to \[127.0.0.1\]:\d+: .*REFUSED/,
  });
  await assert.rejects(dialPort(port, { host: "localhost" }), /REFUSED/);
  await assert.rejects(dialPort(port, { ipv4: false }), /no address family/);
  await assert.rejects(dialPort(port, { bind: "::1" }), /no address family/);
});

test("the signal ends a handshake that gets no answer", async () => {
  await using rig = await startRig({ global: { ports: [0] } });
  const controller = new AbortController();
  const tls = { verify: false, config: rig.config({}).ssl };
  const attempt = dialPort(rig.port, { tls, signal: controller.signal });
  const { stream } = await rig.accepted.next();
  await readText(stream, 1);
  controller.abort(new Error("Timeout"));
  await assert.rejects(attempt, /: Timeout$/);
  await readText(stream, Infinity);
});

test("a verified link shows our certificate and learns theirs", async () => {
  const ours = await makeCertificate();
  for (const host of ["127.0.0.1", "localhost"]) {
    const { near, far } = await link(good, { ours, host, ipv6: false });
    assert.deepEqual([near.secure, near.fingerprint], [true, good.fingerprint]);
    assert.equal(far.fingerprint, ours.fingerprint);
  }
});

test("a self-signed certificate in CAFile is trusted, and so is a name in CN alone", async () => {
  for (const authority of [false, true]) {
    const own = await makeCertificate({ authority });
    assert.equal((await link(own, { ca: own.cert })).near.fingerprint, own.fingerprint);
  }
  const old = await makeCertificate({ issuer: root, names: [], commonName: "localhost" });
  assert.equal((await link(old, { host: "localhost" })).near.fingerprint, old.fingerprint);
});

test("a server's certificate may be marked as an authority", async () => {
  const marked = await makeCertificate({ issuer: root, authority: true });
  assert.equal((await link(marked)).near.fingerprint, marked.fingerprint);
});

test("a certificate with any fault is refused, unless SSLVerify is off", async (t) => {
  const signed = (options) => makeCertificate({ issuer: root, ...options });
  const under = async (options) => signed({ issuer: await makeAuthority("Under", options) });
  const impostor = await makeAuthority();
  const version1 = await makeVersion1Certificate();
  const pinned = await makeCertificate({ authority: true });
  const cases = {
    "self-signed": [await makeCertificate(), /doesn't vouch/],
    "self-signed as an authority": [pinned, /doesn't vouch/],
    "a pinned one's twin": [await makeCertificate({ authority: true }), /vouch/, {
      ca: pinned.cert,
    }],
    "the root's name, not its key": [await signed({ issuer: impostor }), /doesn't vouch/],
    "a forged authority": [await signed({ issuer: impostor, authority: true }), /doesn't vouch/],
    "a forged intermediate": [await under({ issuer: impostor }), /doesn't vouch/],
    "signed by a leaf": [await signed({ issuer: good }), /doesn't vouch/],
    "an expired intermediate": [await under({ issuer: root, days: [-2, -1] }), /doesn't vouch/],
    "another name": [await signed({ names: ["other.test"] }), /is not for "127.0.0.1"/],
    "expired": [await signed({ days: [-2, -1] }), /expired on/],
    "not yet valid": [await signed({ days: [1, 2] }), /not valid before/],
    "version 1": [version1, /version 3/, { ca: version1.cert, host: "localhost" }],
    "a forged version 1 intermediate": [
      await signed({ issuer: await makeVersion1Certificate("Test Root") }),
      /doesn't vouch/,
    ],
    "no CAFile": [good, /set CAFile/, { ca: "" }],
  };
  for (const [name, [identity, message, options]] of Object.entries(cases)) {
    await t.step(name, async () => {
      assert((await link(identity, { ...options, verify: false })).near.secure);
      await assert.rejects(link(identity, options), message);
    });
  }
});

test("CRLFile revokes a certificate, or an authority above it", async () => {
  const other = await makeCertificate({ issuer: intermediate });
  const crl = await makeRevocationList(root, []) + await makeRevocationList(intermediate, [other]);
  assert((await link(good, { crl })).near.secure);
  await assert.rejects(link(other, { crl }), /"CN=localhost" is revoked/);

  const above = await makeRevocationList(root, [intermediate]);
  await assert.rejects(link(good, { crl: above }), /"CN=Intermediate" is revoked/);
  const alone = { ...good, cert: good.certificate.toString("pem") };
  await assert.rejects(link(alone, { crl: above, ca: root.cert + intermediate.cert }), /revoked/);

  const stale = await makeRevocationList(intermediate, [], [-2, -1]);
  await assert.rejects(link(good, { crl: stale }), /out of date/);
  await assert.rejects(link(good, { crl: "nonsense" }), /CRLFile .* holds no CRL/);
});

test("a link's files are read with the configuration, while they are in reach", async () => {
  await using rig = await startRig();
  const config = rig.config({
    identity: good,
    ssl: { ports: [0], caFile: rig.file("ca.pem", root.cert) },
    servers: [{ sslConnect: true, port: 1, serviceMask: [] }],
  });
  await rig.listeners.configure(config);
  for (const name of ["caFile", "certFile", "keyFile"]) await Deno.remove(config.ssl[name]);
  const near = await dialPort(rig.port, { tls: { verify: true, config: config.ssl } });
  await writeText(near.stream, "PASS x\r\n");
  near.stream.close();
  assert.equal(await readText((await rig.accepted.next()).stream, Infinity), "PASS x\r\n");
});
