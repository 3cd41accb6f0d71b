import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { parseProxyHeader } from "../../src/net/proxy/proxy_header.ts";
import { canonicalAddress } from "../../src/protocol/address.ts";
import { makeCertificate } from "../support/certificates.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { v1, v2 } from "./proxy_headers.ts";
import { assertTalks, hangUp, readText, startRig, test } from "./rig.ts";

const trusted = ["127.0.0.0/31"];
const V4 = "cb007107 7f000001 9c40 1a0b";
const V6 = `20010db8${"0".repeat(23)}1 ${"0".repeat(31)}1 9c40 1a0b`;
const user = (address, secure = false) => ({ source: { address, port: 40000 }, secure });

const VALID = [
  [v1(), user("203.0.113.7")],
  [v1("2001:DB8:0::1"), user("2001:db8::1")],
  [v1("::ffff:203.0.113.7"), user("203.0.113.7")],
  ["PROXY UNKNOWN\r\n", { secure: false }],
  ["PROXY UNKNOWN a b c\r\n", { secure: false }],
  [v2(), user("203.0.113.7")],
  [v2({ family: "21", body: V6 }), user("2001:db8::1")],
  [v2({ body: `${V4} 040000 200005 0100000000` }), user("203.0.113.7", true)],
  [v2({ body: `${V4} 200005 0000000000` }), user("203.0.113.7")],
  [v2({ command: "20" }), { secure: false }],
  [v2({ family: "00", body: "" }), { secure: false }],
].map(([header, meaning]) => [Buffer.from(header), meaning]);

/** Feeds the parser as the reader does, at most `step` bytes at a time. */
function consume(bytes, step = Infinity) {
  for (let taken = 0;;) {
    const result = parseProxyHeader(bytes.subarray(0, taken));
    if (typeof result !== "number") return { header: result, taken };
    assert(result > 0 && taken + result <= 4096);
    if (taken === bytes.length) return { taken };
    taken = Math.min(taken + Math.min(result, step), bytes.length);
  }
}

test("a header is read to its last byte and no further", () => {
  for (const [bytes, header] of VALID) {
    for (const step of [1, 3, Infinity]) {
      const input = Buffer.concat([bytes, Buffer.from("NICK alice\r\n")]);
      assert.deepEqual(consume(input, step), { header, taken: bytes.length });
    }
  }
});

test("a malformed header is refused", () => {
  for (
    const header of [
      "NICK alice\r\n",
      v1().replace("\r", ""),
      v1().replace("TCP4", "TCP6"),
      v1().replace("40000", "65536"),
      v1().replace("\r", " more\r"),
      v1("203.0.113"),
      v1("203.0.113.007"),
      v1("a.example"),
      v1("fe80::1%eth0"),
      `PROXY UNKNOWN ${"x".repeat(200)}`,
      v2({ command: "11" }),
      v2({ command: "22" }),
      v2({ body: "cb007107" }),
      v2({ family: "21" }),
      v2({ body: `${V4} 200009 01` }),
      v2({ body: `${V4} 04` }),
      v2({ body: "00".repeat(5000) }),
    ]
  ) assert.throws(() => consume(Buffer.from(header)), /PROXY header$/, String(header));
});

test("whatever is done to a header, it is refused or names a real address", () => {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 }));
  const property = fc.property(fc.constantFrom(...VALID), fc.array(edit), ([bytes], edits) => {
    for (const [position, removed, inserted] of edits.slice(0, 3)) {
      const at = position % (bytes.length + 1);
      bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
    }
    let source;
    try {
      source = consume(bytes).header?.source;
    } catch (error) {
      return assert.match(error.message, /^(No|Malformed) PROXY header$/);
    }
    if (source) assert(canonicalAddress(source.address) === source.address && source.port < 65536);
  });
  fc.assert(property, fuzzRuns(10_000));
});

test("a trusted proxy names the user", async () => {
  await using rig = await startRig({ proxy: { ports: [0], trusted } });
  for (const [bytes, { source, secure }] of VALID) {
    const client = await rig.connect();
    client.write(Buffer.concat([bytes, Buffer.from("NICK a\r\n")]));
    const transport = await rig.accepted.next();
    assert.deepEqual(transport.peer, source ?? { address: "127.0.0.1", port: client.localPort });
    assert.deepEqual([transport.secure, transport.relayed], [secure, true]);
    assert.equal(await readText(transport.stream, 8), "NICK a\r\n");
  }
});

test("anyone else is refused, and so is a proxy without a header", async () => {
  await using rig = await startRig({ proxy: { ports: [0], trusted } });
  await hangUp((await rig.connect({ localAddress: "127.0.0.2" })).end(v1()));
  await rig.logged.next(/^info: Refused 127.0.0.2: Not a trusted proxy \(port \d+\)$/);
  await hangUp((await rig.connect()).end("NICK alice\r\n"));
  await rig.logged.next(/Dropped 127.0.0.1: No PROXY header/);
  assert.equal(rig.accepted.all.length, 0);
});

test("TLS follows the header on an SSL port", async () => {
  const [identity, { cert, key, fingerprint }] = [await makeCertificate(), await makeCertificate()];
  const ssl = { clientCertificates: true };
  await using rig = await startRig({ identity, ssl, proxy: { sslPorts: [0], trusted } });
  const socket = await rig.connect();
  await new Promise((sent) => socket.write(v2(), sent));
  const client = await rig.connectTls({ socket, cert, key });
  const transport = await rig.accepted.next();
  assert.equal(transport.peer.address, "203.0.113.7");
  assert.deepEqual([transport.secure, transport.fingerprint], [true, fingerprint]);
  await assertTalks(client, transport);
});
