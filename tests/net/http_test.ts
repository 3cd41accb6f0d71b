import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { HttpServer, MAX_REQUESTS_PER_ADDRESS } from "../../src/net/http/http_server.ts";
import { plainText } from "../../src/net/http/messages.ts";
import { makeCertificate } from "../support/certificates.ts";
import { until } from "../support/waiting.ts";
import { hangUp, Queue, startRig, test } from "./rig.ts";

const LARGE = Buffer.alloc(8 << 20, "x");
const post = (length, path = "/count") =>
  `POST ${path} HTTP/1.1\r\nContent-Length: ${length}\r\n\r\n`;

/** A web port with a few routes. `events` tells when a route began, and when it cleaned up. */
async function startHttp(options = {}, changes = { web: { ports: [0] } }) {
  const events = new Queue();
  async function* endless() {
    try {
      for (;;) yield LARGE.subarray(0, 65_536);
    } finally {
      events.push("cleaned up");
    }
  }
  async function answer({ path, body }) {
    events.push(`began ${path}`);
    if (path === "/fault") throw new Error("a secret");
    if (path === "/large") return { status: 200, body: LARGE };
    if (path === "/endless") {
      return { status: 200, headers: { "Content-Length": 1e15 }, body: endless() };
    }
    if (path !== "/count") return plainText(403, "No");
    let length = 0;
    for await (const chunk of body()) length += chunk.length;
    return plainText(200, `${length} bytes`);
  }
  const server = new HttpServer({ answer, reportFault: (it) => events.push(`${it}`), ...options });
  const rig = await startRig(changes, { onRequest: (it, drop) => server.serve(it, drop) });
  const dispose = rig[Symbol.asyncDispose];
  return Object.assign(rig, {
    events,
    async send(text, options) {
      const socket = await rig.connect(options);
      socket.write(text);
      return socket;
    },
    [Symbol.asyncDispose]: () => (server.close(), dispose()),
  });
}

test("a body is asked for only when a route reads it", async () => {
  await using rig = await startHttp();
  const expecting = (path) => post(2, path).replace("\r\n", "\r\nExpect: 100-continue\r\n");
  const socket = await rig.send(expecting("/count"));
  assert.match(String(await once(socket, "data")), /^HTTP\/1.1 100 /);
  socket.write("hi");
  assert.match(await hangUp(socket), /2 bytes\n$/);
  assert.match(await hangUp((await rig.send(expecting("/no"))).end()), /^HTTP\/1.1 403 /);
});

test("a refusal reaches a client that reads only after it has sent all", async () => {
  await using rig = await startHttp();
  const socket = await rig.send(post(2 << 20, "/no"));
  assert.ifError(await new Promise((sent) => socket.write(LARGE.subarray(0, 2 << 20), sent)));
  assert.match(await hangUp(socket), /^HTTP\/1.1 403 /);
});

test("a route's fault is reported, and not shown", async () => {
  await using rig = await startHttp();
  assert.match(await hangUp(await rig.send(post(0, "/fault"))), /500 .*\r\nInternal error\n$/s);
  await rig.events.next(/a secret/);
});

test("a client that drips its body, or doesn't read, is hung up on", async () => {
  await using rig = await startHttp({ stallMs: 200 });
  const dripping = await rig.send(post(1e6));
  const closed = hangUp(dripping);
  for (; !dripping.closed; await sleep(20)) dripping.write("x");
  assert.equal(await closed, "");

  using deaf = await Deno.connect({ hostname: "127.0.0.1", port: rig.port });
  await deaf.write(Buffer.from(post(0, "/endless")));
  await rig.events.next(/cleaned up/);
});

test("a stream is cleaned up after a HEAD, and after a client that leaves", async () => {
  await using rig = await startHttp();
  assert.match(await hangUp(await rig.send("HEAD /endless HTTP/1.1\r\n\r\n")), /\r\n\r\n$/);
  await rig.events.next(/cleaned up/);
  const socket = await rig.send(post(0, "/endless"));
  await once(socket, "data");
  socket.destroy();
  await rig.events.next(/cleaned up/);
});

test("an address has only so many requests under way, and others still get in", async () => {
  await using rig = await startHttp();
  for (let count = 0; count < MAX_REQUESTS_PER_ADDRESS; count++) {
    await rig.send(post(1));
    await rig.events.next();
  }
  assert.match(await hangUp(await rig.send(post(0))), /^HTTP\/1.1 429 /);
  assert.match(await hangUp(await rig.send(post(0), { localAddress: "127.0.0.2" })), /0 bytes/);
});

test("when there are too many in all, the slowest gives way", async () => {
  await using rig = await startHttp({ maxRequests: 2 });
  const [busy, stalled] = [await rig.send(post(LARGE.length + 1)), await rig.send(post(1))];
  await until(() => rig.events.all.length === 2);
  await new Promise((sent) => busy.write(LARGE, sent));
  assert.match(await hangUp(await rig.send(post(0))), /0 bytes/);
  assert.equal(await hangUp(stalled), "");
  busy.write("x");
  assert.match(await hangUp(busy), /^HTTP\/1.1 200 /);
});

test("a long answer arrives whole over TLS", async () => {
  const identity = await makeCertificate();
  await using rig = await startHttp({}, {
    identity,

    web: { sslPorts: [0] },
  });
  const socket = await rig.connectTls();
  socket.write(post(0, "/large"));
  assert.equal((await hangUp(socket)).split("\r\n\r\n")[1].length, LARGE.length);
});
