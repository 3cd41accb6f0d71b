import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { connect as connectTls } from "node:tls";
import { metricsSection } from "../operating/support.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { v1 } from "./proxy_headers.ts";

Deno.test("TLS on a plain port of any kind fails at once, and is no case for fail2ban", async () => {
  const [web, proxied, metrics] = [freePort(), freePort(), metricsSection()];
  await using server = await startServer(
    `[WebSocket]\nPorts = ${web}\n[Proxy]\nPorts = ${proxied}\nTrusted = 127.0.0.1\n${metrics.text}`,
  );
  for (const [port, header] of [[server.port], [web], [metrics.port], [proxied], [proxied, v1()]]) {
    const beneath = connect({ host: "127.0.0.1", port });
    await once(beneath, "connect");
    if (header) await new Promise((sent) => beneath.write(header, sent));
    const socket = connectTls({ socket: beneath, host: "127.0.0.1" });
    const signal = AbortSignal.timeout(5000);
    await assert.rejects(once(socket, "secureConnect", { signal }), () => !signal.aborted);
    socket.destroy();
  }
  const log = server.logged.join("\n");
  assert.match(log, /Dropped 127.0.0.1: TLS on a plain port/);
  assert.match(log, /Dropped 203.0.113.7: TLS on a plain port/);
  assert.doesNotMatch(log, /Refused/);
});
