import assert from "node:assert/strict";
import { load } from "../config/files.ts";
import { v1 } from "../net/proxy_headers.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { from, GATEWAY, userFrom } from "./support.ts";

const ONE_EACH = `${GATEWAY}[Limits]\nMaxConnectionsIP = 1\n`;
const CROWDED = "ERROR :*too many connections from your IP address*";

Deno.test("a class sets the connections of its addresses, also behind WEBIRC and PROXY", async () => {
  const port = freePort();
  await using server = await startServer(`${ONE_EACH}
    [Proxy]\nPorts = ${port}\nTrusted = 127.0.0.1
    [Class]\nName = bouncers\nAddresses = 2001:db8::/32, 192.0.2.0/28\nMaxConnectionsIP = 2
    [Class]\nName = later\nAddresses = 192.0.2.1, 127.0.0.1\nMaxConnectionsIP = 0`);
  await server.users("l1", "l2", "l3");
  const proxied = async (address) => {
    const client = await server.connect(port);
    await client.write(v1(address));
    return client;
  };
  await userFrom(server, "192.0.2.1", "a");
  await (await proxied("192.0.2.1")).register("b");
  await (await from(server, "192.0.2.1")).gets(CROWDED);
  await (await proxied("192.0.2.1")).gets(CROWDED);
  await userFrom(server, "192.0.2.16", "c");
  await (await from(server, "192.0.2.16")).gets(CROWDED);
});

Deno.test("IPv6 clients count by /64", async () => {
  await using server = await startServer(ONE_EACH);
  const first = await userFrom(server, "2001:db8:0:1::1", "a");
  await (await from(server, "2001:db8:0:1:ffff::2")).gets(CROWDED);
  await userFrom(server, "2001:db8:0:2::1", "b");
  await first.does("QUIT").until("ERROR *");
  await userFrom(server, "2001:db8:0:1:ffff::2", "c");
});

Deno.test("a reload gives connected clients their class's MaxPenaltyTime, and takes it back", async () => {
  const strict = `${GATEWAY}[Limits]\nMaxPenaltyTime = -1\n`;
  await using server = await startServer(strict);
  const bridge = await userFrom(server, "192.0.2.1", "bridge");
  await server.reload(`${strict}[Class]\nName = b\nAddresses = 192.0.2.1\nMaxPenaltyTime = 0`);
  // Throttled, these would take ten minutes.
  assert.equal((await bridge.does(...Array(300).fill("NONSENSE"))).length, 300);

  await server.reload(strict);
  const before = Date.now();
  await bridge.does("NONSENSE");
  assert(Date.now() - before >= 1900);
});

Deno.test("SendQ decides who outlasts a flood that it doesn't read", async () => {
  await using server = await startServer(GATEWAY);
  const deaf = async (nick, address) => {
    const conn = await Deno.connect({ hostname: "127.0.0.1", port: server.port });
    const lines = `WEBIRC sesame w h ${address}\nNICK ${nick}\nUSER u 0 * :u\nJOIN #c\n`;
    await conn.write(new TextEncoder().encode(lines));
    await talker.until(`:${nick}!* JOIN *`);
    return conn;
  };
  const [talker] = await server.joined("#c", "talker");
  using _roomy = await deaf("roomy", "192.0.2.1");
  using _plain = await deaf("plain", "192.0.2.2");
  await server.reload(`${GATEWAY}[Class]\nName = roomy\nAddresses = 192.0.2.1\nSendQ = 64M`);
  const flood = () => talker.does(...Array(1000).fill(`PRIVMSG #c :${"x".repeat(450)}`));
  let quits = [];
  while (quits.length === 0) quits = await flood();
  for (let round = 0; round < 8; round++) quits.push(...await flood());
  assert.deepEqual(quits, [":plain!w@192.0.2.2 QUIT :Write buffer space exhausted"]);
});

Deno.test("a class's mistakes are named with their lines", async () => {
  const { config, notes } = await load(
    "[Class]\nName = a\nAddresses = 10.0.0.0/33\nSendQ = 1k\n[Class]\nName = b\nSendQ = 512 KiB",
  );
  assert.deepEqual(config.classes.map(({ sendQ }) => sendQ), [32768, 524288]);
  assert.deepEqual(notes.filter((note) => /^\d/.test(note) && !/Global/.test(note)), [
    '3: "Addresses" has "10.0.0.0/33", which is no address or CIDR range, and is ignored',
    '4: "SendQ" is too low: using 32768',
    '5: This [Class] has no "Addresses", so no clients',
  ]);
});
