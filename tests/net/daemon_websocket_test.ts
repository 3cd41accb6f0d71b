import assert from "node:assert/strict";
import { once } from "node:events";
import { WebSocket } from "ws";
import { Inbox } from "../../src/net/streams/inbox.ts";
import { fromOctets, toOctets } from "../../src/protocol/bytes.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { v1 } from "./proxy_headers.ts";

/** A server whose `web` and `proxied` give clients that come by those ways, from an address. */
async function startGateways(extra = "") {
  const [webPort, proxyPort] = [freePort(), freePort()];
  const server = await startServer(`[WebSocket]
Ports = ${webPort}
Origins = *
[Proxy]
Ports = ${proxyPort}
Trusted = 127.0.0.1
${extra}`);

  return Object.assign(server, {
    async web(address) {
      const headers = address ? { "X-Forwarded-For": address } : {};
      const socket = new WebSocket(`ws://127.0.0.1:${webPort}`, "text.ircv3.net", { headers });
      const inbox = new Inbox(socket);
      socket.on("message", (line) => inbox.push(toOctets(`${fromOctets(line)}\r\n`)));
      socket.on("close", () => inbox.end());
      await once(socket, "open");
      return server.adopt({
        read: (buffer) => inbox.read(buffer),
        write(bytes) {
          for (const line of fromOctets(bytes).split("\r\n").slice(0, -1)) socket.send(line);
          return bytes.length;
        },
        close: () => socket.terminate(),
      });
    },
    async proxied(address) {
      const client = await server.connect(proxyPort);
      await client.write(v1(address));
      return client;
    },
  });
}

Deno.test("a WebSocket client chats with a TCP client, and sees only UTF-8", async () => {
  await using server = await startGateways();
  const web = await server.web();
  await web.register("web");
  const [, tcp] = await server.joined("#c", web, "tcp");
  await web.does("PRIVMSG #c :hello");
  await tcp.gets(":web!~web@127.0.0.1 PRIVMSG #c :hello");
  await tcp.does("PRIVMSG #c :caf\xe9");
  await web.gets("PRIVMSG #c :caf\xef\xbf\xbd");
  await tcp.does(`PRIVMSG #c :${"\xe9".repeat(400)}!`);
  await web.gets(`PRIVMSG #c :${"?".repeat(400)}!`);
  await web.does(`PRIVMSG #c :${"x".repeat(600)}`).gets("417 web :*");
  await web.does("QUIT :bye").until("ERROR :*");
  await web.isClosed();
  await tcp.gets("QUIT :*bye*");
});

for (const way of ["web", "proxied"]) {
  Deno.test(`MaxConnectionsIP counts the user's own address: ${way}`, async () => {
    await using server = await startGateways("[Limits]\nMaxConnectionsIP = 1");
    await (await server[way]("203.0.113.1")).register("one");
    await (await server[way]("203.0.113.2")).register("two");
    assert.match((await (await server[way]("203.0.113.1")).isClosed()).join(), /too many conn/);
    await server.user("local");
    assert.match((await (await server.web()).isClosed()).join(), /too many conn/);
  });

  Deno.test(`bans and K-lines see the user's own address: ${way}`, async () => {
    await using server = await startGateways();
    const [op] = await server.joined("#c", await server.operator("op"));
    await op.does("MODE #c +b *!*@203.0.113.1");
    const user = await server[way]("203.0.113.1");
    await user.register("user");
    await user.does("JOIN #c").until("474 user #c :*");

    await op.does("KLINE *!*@203.0.113.1 60 :enough");
    assert.match((await user.isClosed()).join(), /enough/);
    const again = await server[way]("203.0.113.1");
    await again.send("NICK again", "USER a 0 * :A");
    assert.match((await again.isClosed()).join(), /enough/);
  });
}

Deno.test("a PROXY header on a plain port is not believed", async () => {
  await using server = await startGateways();
  const client = await server.connect();
  await client.write(v1());
  await client.register("user");
  await client.does("WHOIS user").until("311 user user ~user 127.0.0.1 *");
});
