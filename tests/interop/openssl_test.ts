import assert from "node:assert/strict";
import { dial } from "../../src/net/dial.ts";
import { readText, startRig, writeText } from "../net/rig.ts";
import { Peer, requirePeer, tempFolder } from "./support/peer.ts";

const PASSWORD = "sésame#007";
const NAMES = "-subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1";

async function workshop(files) {
  const folder = await tempFolder(files);
  async function openssl(words) {
    await using run = new Peer(requirePeer("openssl"), words.split(" "), { cwd: folder.path });
    assert.equal((await run.exited).code, 0, run.output);
    return run.output;
  }
  return { ...folder, openssl };
}

/** Serves with the files that `ssl` names, and dials itself, verifying by the same. */
async function linkToSelf(ssl) {
  await using rig = await startRig();
  await rig.configure({ ssl: { ...ssl, ports: [0] } });
  const tls = { verify: true, config: rig.config({ ssl }).ssl };
  const { signal } = new AbortController();
  const { stream } = await dial({ host: "127.0.0.1", port: rig.port, ipv4: true, tls, signal });
  await writeText(stream, "hello");
  stream.close();
  assert.equal(await readText((await rig.accepted.next()).stream, 5), "hello");
}

const out = `-passout pass:${PASSWORD} -out key.pem`;
for (
  const command of [
    `req -new -subj /CN=a -passout pass:${PASSWORD} -keyout key.pem`,
    `req -new -subj /CN=a -newkey ec -pkeyopt group:P-384 -passout pass:${PASSWORD} -keyout key.pem`,
    `genrsa -des3 ${out}`,
    `genrsa -aes128 ${out}`,
    `genrsa -aes256 ${out}`,
    `genrsa -traditional -des3 ${out}`,
    `genrsa -traditional -aes256 ${out}`,
    "genrsa -traditional -out key.pem",
    "ecparam -genkey -name prime256v1 -out key.pem",
    `genpkey -algorithm ed25519 -aes256 -pass pass:${PASSWORD} -out key.pem`,
  ]
) {
  Deno.test(`the key of "openssl ${command.replace(/ -pass.*/, "")}" is served`, async () => {
    await using shop = await workshop();
    await shop.openssl(command);
    await shop.openssl(`req -x509 -key key.pem -passin pass:${PASSWORD} ${NAMES} -out cert.pem`);
    const [certFile, keyFile] = [`${shop.path}/cert.pem`, `${shop.path}/key.pem`];
    for (const clientCertificates of [false, true]) {
      await linkToSelf({
        certFile,
        keyFile,
        caFile: certFile,
        keyFilePassword: PASSWORD,
        clientCertificates,
      });
    }
  });
}

Deno.test("a certificate that `openssl ca` has revoked is refused", async () => {
  await using shop = await workshop({
    "index": "",
    "ca.cnf":
      "[ca]\ndefault_ca = a\n[a]\ndatabase = index\ndefault_md = sha256\ndefault_crl_days = 9\n",
  });
  const { openssl, path } = shop;
  const ca = "ca -config ca.cnf -cert ca.pem -keyfile ca.key";
  await openssl("req -x509 -noenc -subj /O=Test/CN=Root -keyout ca.key -out ca.pem");
  await openssl(
    `req -x509 -noenc -CA ca.pem -CAkey ca.key -set_serial 0x80ff ${NAMES} -keyout key.pem -out cert.pem`,
  );
  const ssl = {
    certFile: `${path}/cert.pem`,
    keyFile: `${path}/key.pem`,
    caFile: `${path}/ca.pem`,
    crlFile: `${path}/crl.pem`,
  };
  await openssl(`${ca} -gencrl -out crl.pem`);
  await linkToSelf(ssl);
  await openssl(`${ca} -revoke cert.pem`);
  await openssl(`${ca} -gencrl -out crl.pem`);
  await assert.rejects(linkToSelf(ssl), /"CN=localhost" is revoked/);
});

Deno.test("a resumed session keeps its fingerprint, and lends it to no other", async () => {
  await using shop = await workshop();
  await shop.openssl(`req -x509 -noenc ${NAMES} -keyout key.pem -out cert.pem`);
  const printed = await shop.openssl("x509 -in cert.pem -noout -fingerprint -sha256");
  const fingerprint = printed.replace(/.*=|[:\s]/g, "").toLowerCase();
  const files = { certFile: `${shop.path}/cert.pem`, keyFile: `${shop.path}/key.pem` };
  await using rig = await startRig({ ssl: { ...files, ports: [0], clientCertificates: true } });
  const seen = async (options) => {
    await shop.openssl(`s_client -tls1_2 -connect 127.0.0.1:${rig.port} ${options}`);
    return (await rig.accepted.next()).fingerprint;
  };
  assert.equal(await seen("-cert cert.pem -key key.pem -sess_out own"), fingerprint);
  assert.equal(await seen("-sess_out bare"), undefined);
  assert.equal(await seen("-cert cert.pem -key key.pem -sess_in own"), fingerprint);
  assert.equal(await seen("-sess_in bare"), undefined);
});
