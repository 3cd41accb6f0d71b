import assert from "node:assert/strict";
import { mockNameServer } from "../host/mock_name_server.ts";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";

const GATEWAY = "[Options]\nWebircPassword = sesame\n";

async function viaGateway(client, nick, parameters) {
  await client.send(`WEBIRC sesame ${parameters}`);
  return (await client.register(nick))[0].split(" ").at(-1);
}

Deno.test("WEBIRC gives the user name, the address and, with DNS, the host", async () => {
  await using names = await mockNameServer({});
  await using server = await startServer(GATEWAY, { nameServer: names.address });
  const enter = async (nick, parameters) => viaGateway(await server.connect(), nick, parameters);
  assert.equal(await enter("a", "web h.example 192.0.2.1"), "a!web@192.0.2.1");
  assert.equal(await enter("b", "web 0::1 0::1 :x=y z"), "b!web@0::1");
  await server.reload(`${GATEWAY}DNS = yes`);
  assert.equal(await enter("c", "web h.example 192.0.2.1"), "c!web@h.example");
  assert.equal(await enter("d", "a@b x!y@* 0::ffff:192.0.2.1"), "d!~d@192.0.2.1");
});

Deno.test("WEBIRC needs the password, a real address, and to come first", async () => {
  await using server = await startServer();
  const al = await server.connect();
  await al.does("WEBIRC sesame w h 192.0.2.1").gets("464 * :*");
  await server.reload(GATEWAY);
  await al.does("WEBIRC wrong w h 192.0.2.1").gets("464 * :*");
  await al.does("WEBIRC sesame w h").gets("461 * WEBIRC :*");
  await al.does("NICK al", "WEBIRC sesame w h 192.0.2.1").gets("451 al :*");
  await al.does("USER al 0 * :Al").gets("001 al :* al!~al@127.0.0.1");
  assert.ok(server.logged.includes("info: Refused 127.0.0.1: bad WEBIRC password"));
  await (await server.connect()).does("WEBIRC sesame w h junk").gets("ERROR :*Invalid WEBIRC*");
});

Deno.test("after WEBIRC the user's address counts for limits, not the gateway's", async () => {
  await using server = await startServer(`${GATEWAY}[Limits]\nMaxConnectionsIP = 1`);
  const first = await server.connect();
  await viaGateway(first, "a", "w h 192.0.2.1");
  await viaGateway(await server.connect(), "b", "w h 192.0.2.2");
  await (await server.connect()).does("WEBIRC sesame w h 192.0.2.1").gets("ERROR :*too many*");
  await first.does("QUIT").until("ERROR *");
  await viaGateway(await server.connect(), "c", "w h 192.0.2.1");
  await viaGateway(await server.connect(), "d", "w h 127.0.0.1");
});

Deno.test("after WEBIRC the user's address counts for bans, not the gateway's", async () => {
  await using server = await startServer(GATEWAY);
  const root = await server.operator("root");
  await root.does("KLINE *!*@192.0.2.1 0 :no", "KLINE a!*@127.0.0.1 0 :no");
  await viaGateway(await server.connect(), "a", "w h 192.0.2.2");
  const banned = await server.connect();
  await banned.does("WEBIRC sesame w h 192.0.2.1", "NICK b", "USER b 0 * :b").until("ERROR *Line*");
});

Deno.test("a gateway's user is secure only if both legs are", async () => {
  const { cert, key } = await makeCertificate();
  const port = freePort();
  await using server = await startServer(async (folder) => {
    await Deno.writeTextFile(`${folder}/tls.pem`, cert + key);
    return `${GATEWAY}[SSL]\nPorts = ${port}\nCertFile = ${folder}/tls.pem\nKeyFile = ${folder}/tls.pem`;
  });
  const overTls = async () =>
    server.adopt(await Deno.connectTls({ hostname: "127.0.0.1", port, caCerts: [cert] }));
  const options = `:secure certfp-sha-256=${"AB".repeat(32)}`;
  for (
    const [nick, client, given, expected] of [
      ["both", await overTls(), options, true],
      ["outer", await server.connect(), options, false],
      ["inner", await overTls(), "", false],
    ]
  ) {
    await viaGateway(client, nick, `w h 192.0.2.1 ${given}`);
    const whois = (await client.does(`WHOIS ${nick}`)).join("\n");
    assert.equal(/ 275 /.test(whois), expected, nick);
    assert.equal(whois.includes("ab".repeat(32)), expected, nick);
  }
});
