import assert from "node:assert/strict";
import { once } from "node:events";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { WebSocket } from "ws";
import { BURST_REQUESTS, httpRouter } from "../../src/commands/http_router.ts";
import { v1 } from "../net/proxy_headers.ts";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { ask, sendRaw, startWeb } from "./support.ts";

/** The first line that the server says to a page of this origin, or the HTTP error. */
async function talk(server, path, origin, headers = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${server.webPort}${path}`, { origin, headers });
  try {
    await once(socket, "open");
    socket.send("NICK al");
    socket.send("USER al 0 * :Al");
    const [line] = await once(socket, "message");
    socket.send("QUIT");
    await once(socket, "close");
    return String(line);
  } catch (error) {
    return error.message;
  }
}

Deno.test("the page and all that it names are served, compressed and cached", async () => {
  await using server = await startWeb();
  const page = await server.ask("/?from=mail");
  assert.equal(page.headers["content-type"], "text/html; charset=utf-8");
  assert.equal(page.headers["cache-control"], "no-cache");
  assert.match(page.headers["content-security-policy"], /^default-src 'none'; script-src 'self';/);
  assert.doesNotMatch(page.headers["content-security-policy"], /unsafe|\*|https?:/);
  const names = [...page.text.matchAll(/(?:src|href)="([^"]+)"/g)].map(([, name]) => name);
  for (const name of [...names, "service_worker.js"]) {
    assert.equal((await server.ask(`/${name}`)).status, 200, name);
  }

  const script = `/${names.find((name) => name.endsWith(".js"))}`;
  const plain = await server.ask(script);
  assert.match(plain.headers["cache-control"], /immutable/);
  assert.doesNotMatch(plain.text, /from\s*"(?:node|npm):/);
  const accepting = (list) => server.ask(script, { headers: { "Accept-Encoding": list } });
  assert.deepEqual(brotliDecompressSync((await accepting("gzip, br")).bytes), plain.bytes);
  assert.deepEqual(gunzipSync((await accepting("gzip;q=0.5, br;q=0")).bytes), plain.bytes);

  const again = await server.ask("/", { headers: { "If-None-Match": page.headers.etag } });
  assert.deepEqual([again.status, again.text], [304, ""]);
  const head = await server.ask("/", { method: "HEAD" });
  assert.deepEqual([head.text, head.headers["content-length"]], ["", `${page.bytes.length}`]);
});

Deno.test("other requests get errors, and odd ones their answer", async () => {
  await using server = await startWeb();
  for (
    const [request, status] of [
      ["GET /../deno.json HTTP/1.1", 404],
      ["GET /main.tsx HTTP/1.1", 404],
      ["GET /%zz HTTP/1.1", 404],
      ["OPTIONS * HTTP/1.1", 404],
      ["DELETE / HTTP/1.1", 405],
      ["NICK al", 400],
      ["POST / HTTP/1.1\r\nContent-Length: 1\r\nTransfer-Encoding: chunked", 400],
      [`GET / HTTP/1.1\r\nCookie: ${"x".repeat(16_400)}`, 431],
      ["GET / HTTP/1.0", 200],
      ["GET http://irc.test/ HTTP/1.1", 200],
      ["GET / HTTP/1.1\r\nConnection: Upgrade\r\nUpgrade: h2c", 200],
      [Array(20).fill("GET / HTTP/1.1").join("\r\n\r\n"), 200],
    ]
  ) {
    const answer = await (await sendRaw(server.webPort, `${request}\r\n\r\n`)).answer;
    assert.deepEqual(answer.match(/HTTP\/1.1 \d+/g), [`HTTP/1.1 ${status}`], request.slice(0, 60));
  }
  const halfClosed = (await sendRaw(server.webPort, "GET / HTTP/1.0\r\n\r\n")).end();
  assert.match(await halfClosed.answer, /<\/html>\n$/);
});

Deno.test("the server's own page may open a WebSocket, and a stranger's may not", async () => {
  await using server = await startWeb("URL = https://chat.example.org");
  const own = `127.0.0.1:${server.webPort}`;
  assert.match(await talk(server, "/", `http://${own}`), / 001 al /);
  assert.match(await talk(server, "/", "https://chat.example.org"), / 001 al /);
  assert.match(await talk(server, "/", "http://127.0.0.1:1"), /403/);
  assert.match(await talk(server, "/", "http://rebound.test", { Host: "rebound.test" }), /403/);
  await server.reload(server.withPort("[WebSocket]\nOrigins = https://other.test"));
  assert.match(await talk(server, "/", "https://other.test"), / 001 al /);
});

Deno.test("all works under a sub-path, whether or not the proxy takes it off", async () => {
  await using server = await startWeb(
    "URL = https://example.org/chat\n[Proxy]\nTrusted = 127.0.0.1",
  );
  assert.equal((await server.ask("/chat")).headers.location, "/chat/");
  for (const path of ["/chat/", "/", "/chat/icon.svg", "/icon.svg"]) {
    assert.equal((await server.ask(path)).status, 200, path);
  }
  assert.equal((await server.ask("/chatter/")).status, 404);
  const headers = { "X-Forwarded-For": "203.0.113.7" };
  assert.match(await talk(server, "/chat/", "https://example.org", headers), /@203.0.113.7/);
});

Deno.test("a TLS port serves the page, and the plain one sends browsers there", async () => {
  const { cert, key } = await makeCertificate();
  const port = freePort();
  await using server = await startWeb(async (folder) => {
    await Deno.writeTextFile(`${folder}/own.pem`, cert + key);
    return `SSLPorts = ${port}\nURL = https://irc.test/\n[SSL]\nCertFile = ${folder}/own.pem`;
  });
  assert.equal((await ask(port, "/", { ca: cert, rejectUnauthorized: false })).status, 200);
  assert.equal((await server.ask("//a.test/b")).headers.location, "https://irc.test//a.test/b");
});

Deno.test("a reload closes the port, or puts PROXY before it", async () => {
  await using server = await startWeb();
  await server.reload(server.withPort(`[Proxy]\nPorts = ${server.webPort}\nTrusted = 127.0.0.1`));
  const proxied = await sendRaw(server.webPort, `${v1()}GET / HTTP/1.1\r\n\r\n`);
  assert.match(await proxied.answer, /^HTTP\/1.1 200/);
  await server.reload();
  await assert.rejects(server.ask("/"), /ECONNREFUSED/);
});

Deno.test("an address that asks too often waits, and others don't", async () => {
  await using server = await startWeb();
  let now = 0;
  const { config, features } = server.daemon;
  const route = httpRouter({ config, features, clock: { now: () => now } });
  const status = (address) => route({ method: "GET", path: "/none", headers: {}, address }).status;
  for (let count = 0; count < BURST_REQUESTS; count++) assert.equal(status("192.0.2.1"), 404);
  assert.deepEqual([status("192.0.2.1"), status("192.0.2.2")], [429, 404]);
  now += 100;
  assert.deepEqual([status("192.0.2.1"), status("192.0.2.1")], [404, 429]);
});

Deno.test("the installed app is named after the network, or else the server", async () => {
  await using server = await startWeb();
  const appName = async () => JSON.parse((await server.ask("/manifest.webmanifest")).text).name;
  assert.equal(await appName(), server.daemon.config.global.name);
  await server.reload(server.withPort('[Global]\nNetwork = "Café"'));
  assert.equal(await appName(), '"Café"');
});
