import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { connect as connectTls } from "node:tls";
import { WebSocket } from "ws";
import { SocketStream } from "../../src/net/streams/socket_stream.ts";
import { makeCertificate } from "../support/certificates.ts";
import { TestClient } from "../support/client.ts";
import { startDenircd } from "./support/daemons.ts";
import { freePort, Peer, requirePeer } from "./support/peer.ts";

/** Not the proxy's address, so the daemon can only have it from the proxy. */
const USER = "127.0.0.77";
const { cert, key } = await makeCertificate();

/** denircd behind haproxy, and a connection to that. `port` is the key that opens the back end. */
async function startBehindProxy(port, { mode = "tcp", bind = "", server = "", rules = "" }) {
  await using stack = new AsyncDisposableStack();
  const [front, back] = [freePort(), freePort()];
  const daemon = stack.use(
    await startDenircd(({ folder }) =>
      `[SSL]
CertFile = ${folder}/both.pem
KeyFile = ${folder}/both.pem
[Proxy]
Trusted = 127.0.0.1/32
${port} = ${back}`, {
      "both.pem": cert + key,
      "haproxy.cfg": `listen irc
  mode ${mode}
  timeout connect 30s
  timeout client 30s
  timeout server 30s
  bind 127.0.0.1:${front} ${bind}
  ${rules}
  server denircd 127.0.0.1:${back} ${server}
`,
    }),
  );
  const haproxy = new Peer(requirePeer("haproxy"), ["-db", "-f", "haproxy.cfg"], {
    cwd: daemon.folder,
  });
  await stack.use(haproxy).listening(front);
  const socket = connect({ host: "127.0.0.1", port: front, localAddress: USER });
  stack.defer(() => socket.destroy());
  await once(socket, "connect");
  return Object.assign(stack.move(), { socket });
}

async function secure(socket) {
  const secured = connectTls({ socket, host: "127.0.0.1", ca: cert });
  await once(secured, "secureConnect");
  return secured;
}

function assertSeen(whois, tls) {
  assert.match(whois, new RegExp(` 311 user user ~user ${USER} `));
  assert.equal(whois.includes(" 275 "), tls);
}

for (
  const [name, port, route, tls] of [
    ["version 1", "Ports", { server: "send-proxy" }, false],
    ["version 2, with health checks", "Ports", { server: "send-proxy-v2 check" }, false],
    ["version 1, passing TLS through", "SSLPorts", { server: "send-proxy" }, true],
    ["version 2, passing TLS through", "SSLPorts", { server: "send-proxy-v2" }, true],
    [
      "version 2, ending TLS",
      "Ports",
      { bind: "ssl crt both.pem", server: "send-proxy-v2-ssl" },
      true,
    ],
  ]
) {
  Deno.test(`behind haproxy with PROXY ${name}, WHOIS shows the user's address`, async () => {
    await using proxy = await startBehindProxy(port, route);
    await using client = new TestClient(
      new SocketStream(tls ? await secure(proxy.socket) : proxy.socket),
    );
    await client.register("user");
    assertSeen((await client.does("WHOIS user")).join("\n"), tls);
  });
}

Deno.test("behind haproxy as an HTTPS proxy, its X-Forwarded-For counts and the user's doesn't", async () => {
  await using proxy = await startBehindProxy("[WebSocket]\nOrigins = *\nPorts", {
    mode: "http",
    bind: "ssl crt both.pem",
    rules: "option forwardfor\n  http-request set-header X-Forwarded-Proto https",
  });
  const socket = await secure(proxy.socket);
  const headers = { "X-Forwarded-For": "203.0.113.66" };
  const client = new WebSocket("ws://127.0.0.1/", { createConnection: () => socket, headers });
  let received = "";
  client.on("open", () => ["NICK user", "USER user 0 * :U"].forEach((line) => client.send(line)));
  client.on("message", (line) => {
    received += `${line}\n`;
    if (line.includes(" 376 ")) client.send("WHOIS user");
    if (line.includes(" 318 ")) client.send("QUIT");
  });
  await once(client, "close");
  assertSeen(received, true);
});
