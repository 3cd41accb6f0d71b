import assert from "node:assert/strict";
import { CAP, CAPABILITIES } from "../../src/protocol/capabilities.ts";
import { makeAuthority, makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { offered } from "./support.ts";

const stsIn = (words) => words.filter((word) => /^sts\b/.test(word));

/** A server with a TLS port, a client on each kind of port, and a way to change the duration. */
async function startWithTls(duration) {
  const authority = await makeAuthority();
  const { cert, key } = await makeCertificate({ issuer: authority });
  const port = freePort();
  const settings = (seconds) => async (folder) => {
    await Deno.writeTextFile(`${folder}/cert.pem`, cert);
    await Deno.writeTextFile(`${folder}/key.pem`, key);
    return `[SSL]\nCertFile = ${folder}/cert.pem\nKeyFile = ${folder}/key.pem\n` +
      `Ports = ${port}\nSTSDuration = ${seconds}`;
  };
  const server = await startServer(settings(duration));
  const tls = await Deno.connectTls({ hostname: "127.0.0.1", port, caCerts: [authority.cert] });
  return {
    port,
    plain: await server.connect(),
    secure: server.adopt(tls),
    setDuration: (seconds) => server.reload(settings(seconds)),
    [Symbol.asyncDispose]: () => server[Symbol.asyncDispose](),
  };
}

Deno.test("each capability has a bit of its own", () => {
  const all = Object.values(CAP).reduce((set, bit) => set | bit);
  assert.equal(all, 2n ** BigInt(Object.keys(CAPABILITIES).length) - 1n);
});

Deno.test("values are shown only to those who ask with version 302", async () => {
  await using server = await startServer();
  const client = await server.connect();
  assert((await offered(client)).includes("draft/multiline=max-bytes=4096,max-lines=32"));
  const names = await offered(client, "CAP LS");
  assert(names.includes("draft/multiline") && !names.some((name) => name.includes("=")));
  await client.does(`CAP REQ :${names.join(" ")}`).gets("CAP * ACK *");
});

Deno.test("a request is granted whole or not at all", async () => {
  await using server = await startServer();
  const client = await server.user("alice");
  await client.does("CAP REQ :batch unknown").gets("CAP alice NAK :batch unknown");
  await client.does("CAP LIST").gets("CAP alice LIST :");
  await offered(client);
  await client.does("CAP REQ :batch -cap-notify").gets("CAP alice NAK *");
  await client.does("CAP LIST").gets("CAP alice LIST :cap-notify");
});

Deno.test("sts names the port to plain clients, and the duration to secure ones", async () => {
  await using rig = await startWithTls(3600);
  assert.deepEqual(stsIn(await offered(rig.plain, "CAP LS")), []);
  assert.deepEqual(stsIn(await offered(rig.plain)), [`sts=port=${rig.port}`]);
  assert.deepEqual(stsIn(await offered(rig.secure)), ["sts=duration=3600"]);
  await rig.secure.does("CAP REQ sts").gets("CAP * NAK :sts");
});

Deno.test("a reload announces a policy, changes it, and ends it without CAP DEL", async () => {
  await using rig = await startWithTls(0);
  const { plain, secure } = rig;
  for (const [nick, client] of Object.entries({ plain, secure })) {
    assert.deepEqual(stsIn(await offered(client)), []);
    await client.send("CAP END");
    await client.register(nick);
  }
  await rig.setDuration(60);
  await plain.gets(`:irc.test CAP plain NEW :sts=port=${rig.port}`);
  await secure.gets("CAP secure NEW :sts=duration=60");
  await rig.setDuration(60);
  await rig.setDuration(120);
  await secure.gets("CAP secure NEW :sts=duration=120");
  await rig.setDuration(0);
  await secure.gets("CAP secure NEW :sts=duration=0");
  await plain.getsNothing();
});

Deno.test("a reload offers a capability, and takes it back even from those it can't tell", async () => {
  const history = (enabled) => (folder) =>
    `[Storage]\nDatabase = ${folder}/irc.db\n[History]\nEnabled = ${enabled}`;
  await using server = await startServer(history("no"));
  const told = await server.user("told", { capabilities: ["cap-notify"] });
  const untold = await server.user("untold");
  await told.does("CAP REQ draft/chathistory").gets("CAP told NAK *");
  await server.reload(history("yes"));
  for (const client of [told, untold]) await client.gets("005 * CHATHISTORY=*");
  await told.gets("CAP told NEW :*draft/chathistory*");
  for (const client of [told, untold]) {
    await client.does("CAP REQ :draft/chathistory batch").gets("CAP * ACK *");
  }
  await server.reload(history("no"));
  for (const client of [told, untold]) await client.gets("005 * -CHATHISTORY *");
  await told.does("CAP LIST").until("CAP told DEL :*draft/chathistory*");
  await told.until("CAP told LIST :batch cap-notify");
  await untold.does("CAP LIST").until("CAP untold LIST :batch");
});
