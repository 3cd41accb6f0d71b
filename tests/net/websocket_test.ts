import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { WebSocket } from "ws";
import { makeCertificate } from "../support/certificates.ts";
import { freePort } from "../support/config_text.ts";
import { v1 } from "./proxy_headers.ts";
import {
  assertStalls,
  hangUp,
  Queue,
  readText,
  startRig,
  test,
  upgradeRequest,
  writeText,
} from "./rig.ts";

const webSocket = { ports: [0], origins: ["https://*.example.org"] };

async function open(rig, protocols = [], { socket, ...options } = {}) {
  socket ??= await rig.connect();
  const client = new WebSocket("ws://127.0.0.1/", protocols, {
    createConnection: () => socket,
    ...options,
  });
  const messages = new Queue();
  client.on("message", (data, binary) => messages.push([data.toString("latin1"), binary]));
  await once(client, "open");
  client.on("error", () => {});
  return { client, messages, ...await rig.accepted.next() };
}

async function statusOf(rig, request) {
  const socket = await rig.connect();
  socket.write(request);
  return (await hangUp(socket)).slice(9, 12);
}

test("what `writeNow` took reaches a slow reader as whole messages, with pongs between", async () => {
  await using rig = await startRig({ webSocket });
  const { client, stream, messages } = await open(rig);
  const pong = once(client, "pong");
  client.pause();
  const lines = [];
  for (let n = 0;; n++) {
    const batch = [`${n}`, "x".repeat(125), "y".repeat(126), "z".repeat(n % 9 ? 500 : 70_000)];
    const text = batch.map((line) => `${line}\r\n`).join("");
    if (stream.writeNow(Buffer.from(text)) === 0) break;
    lines.push(...batch);
  }
  client.ping();
  client.send("PING a");
  assert.equal(await readText(stream, 8), "PING a\r\n");
  client.resume();
  await pong;
  await writeText(stream, "last\r\n");
  for (const line of [...lines, "last"]) assert((await messages.next())[0] === line);
});

test("the client's first known subprotocol is chosen", async () => {
  await using rig = await startRig({ webSocket });
  for (
    const [offered, chosen] of [
      [["binary.ircv3.net", "text.ircv3.net"], "binary.ircv3.net"],
      [["other", "text.ircv3.net", "binary.ircv3.net"], "text.ircv3.net"],
      [[], ""],
    ]
  ) {
    const { client, stream, messages, relayed, secure } = await open(rig, offered);
    assert.deepEqual([client.protocol, relayed, secure], [chosen, true, false]);
    await writeText(stream, "caf\xe9 caf\xc3\xa9\r\n");
    const binary = chosen.startsWith("binary");
    const expected = binary ? "caf\xe9 caf\xc3\xa9" : "caf\xef\xbf\xbd caf\xc3\xa9";
    assert.deepEqual(await messages.next(), [expected, binary]);
  }
});

test("a message is a line, and a line is a message, however writes cut it", async () => {
  await using rig = await startRig({ webSocket });
  const { client, stream, messages } = await open(rig, ["text.ircv3.net"]);
  client.send("NICK ", { fin: false });
  client.send("a");
  client.send(Buffer.from("\xe9", "latin1"));
  assert.equal(await readText(stream, 11), "NICK a\r\n\xe9\r\n");

  for (const part of ["one\r\ntwo\r\nt\xc3", "\xa9", "\r", "\nERROR\r\n"]) {
    await writeText(stream, part);
  }
  const closed = once(client, "close");
  stream.close();
  assert.equal((await closed)[0], 1000);
  assert.deepEqual(messages.all.map(([line]) => line), ["one", "two", "t\xc3\xa9", "ERROR"]);
});

test("what came before the client's goodbye or hang-up is read", async () => {
  await using rig = await startRig({ webSocket });
  for (const leave of ["close", "terminate"]) {
    const { client, stream } = await open(rig);
    for (let line = 0; line < 3000; line++) client.send("PING");
    await new Promise((sent) => client.send("QUIT", sent));
    client[leave]();
    assert(await readText(stream, Infinity) === `${"PING\r\n".repeat(3000)}QUIT\r\n`, leave);
  }
});

test("a message sent along with the request is not lost", async () => {
  await using rig = await startRig({ webSocket });
  (await rig.connect()).write(Buffer.from(`${upgradeRequest()}\x81\x82\0\0\0\0hi`, "latin1"));
  assert.equal(await readText((await rig.accepted.next()).stream, 4), "hi\r\n");
});

test("a page of another origin is refused", async () => {
  await using rig = await startRig({ webSocket });
  await open(rig, [], { origin: "https://Chat.example.org" });
  for (const origin of ["https://example.com", "https://a.example.org.evil.test", "null", ""]) {
    assert.equal(await statusOf(rig, upgradeRequest(`Origin: ${origin}`)), "403");
  }
  await rig.logged.next(/Refused 127.0.0.1: The origin "https:\/\/example.com" is not allowed/);
  await rig.configure({ webSocket: { ports: [0], origins: ["*"] } });
  await open(rig, [], { origin: "https://example.com" });
});

test("any other request gets an HTTP error", async () => {
  await using rig = await startRig({ webSocket });
  const page = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";
  for (
    const [request, status] of [
      [page, "426"],
      [page.repeat(20), "426"],
      ["GET / HTTP/1.1\r\n\r\n", "426"],
      ["POST / HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 9\r\n\r\n", "426"],
      ["NICK alice\r\n", "400"],
      [upgradeRequest().replace("Version: 13", "Version: 1"), "400"],
      [upgradeRequest(`Cookie: ${"x".repeat(16_300)}`), "431"],
    ]
  ) assert.equal(await statusOf(rig, request), status, request.slice(0, 70));
  assert.equal(rig.accepted.all.length, 0);
});

test("a message that is too large, or broken text, ends the connection", async () => {
  await using rig = await startRig({ webSocket });
  for (const [message, fault] of [["x".repeat(16_385), /payload/], [Buffer.of(0xff), /UTF-8/]]) {
    const { client, stream } = await open(rig);
    client.send(message, { binary: false });
    await assert.rejects(readText(stream, 1), fault);
  }
});

test("writes wait for a client that doesn't read, and it waits for us", async () => {
  await using rig = await startRig({ webSocket });
  const { client, stream } = await open(rig);
  const send = (bytes) =>
    new Promise((sent) =>
      client.send(bytes.subarray(0, 16_000), () => sent(Math.min(bytes.length, 16_000)))
    );
  await assertStalls({ write: send, close: () => client.terminate() });
  stream.close();

  using deaf = await Deno.connect({ hostname: "127.0.0.1", port: rig.port });
  await writeText(deaf, upgradeRequest());
  await assertStalls((await rig.accepted.next()).stream);
});

test("X-Forwarded-For is believed of trusted proxies only", async () => {
  await using rig = await startRig({ webSocket, proxy: { trusted: ["127.0.0.1", "10.0.0.0/8"] } });
  const seen = async (list, localAddress = "127.0.0.1") => {
    const headers = { "X-Forwarded-For": list, "X-Forwarded-Proto": "https" };
    const { peer, secure } = await open(rig, [], {
      headers,
      socket: await rig.connect({ localAddress }),
    });
    return `${peer.address} ${secure}`;
  };
  assert.equal(await seen("203.0.113.7"), "203.0.113.7 true");
  assert.equal(await seen("forged, 198.51.100.1, 203.0.113.7:80, 10.1.1.1"), "203.0.113.7 true");
  assert.equal(await seen(["198.51.100.1", "[2001:DB8::1]:80"]), "2001:db8::1 true");
  assert.equal(await seen("203.0.113.7", "127.0.0.2"), "127.0.0.2 false");
  await assert.rejects(seen("unknown"));
  await rig.logged.next(/Dropped 127.0.0.1: Malformed X-Forwarded-For/);
});

test("no number of padding headers hides what a proxy adds, or the origin", async () => {
  await using rig = await startRig({
    webSocket: { ...webSocket, origins: ["https://chat.example.net"] },
    proxy: { trusted: ["127.0.0.1"] },
  });
  const own = "X-Forwarded-For: 198.51.100.1\r\nX-Forwarded-Proto: https\r\n";
  const added = "X-Forwarded-For: 203.0.113.7\r\nX-Forwarded-Proto: http";
  for (const count of [30, 1000, 2500]) {
    const padding = "a:b\r\n".repeat(count);
    (await rig.connect()).write(upgradeRequest(own + padding + added));
    const { peer, secure } = await rig.accepted.next();
    assert.deepEqual([peer.address, secure], ["203.0.113.7", false]);

    (await rig.connect()).write(upgradeRequest(`${padding}Origin: https://${count}.example.org`));
    await rig.logged.next(new RegExp(`"https://${count}.example.org" is not allowed`));
  }
  (await rig.connect()).write(upgradeRequest(own + "a:b\r\n".repeat(20_000) + added));
  await rig.logged.next(/The HTTP request is too long/);
});

test("behind PROXY, the user's own X-Forwarded-For is not believed", async () => {
  const ports = [freePort()];
  await using rig = await startRig({
    webSocket: { ports },
    proxy: { ports, trusted: ["127.0.0.1"] },
  });
  (await rig.connect()).write(v1() + upgradeRequest("X-Forwarded-For: 198.51.100.1"));
  assert.equal((await rig.accepted.next()).peer.address, "203.0.113.7");
  assert.equal(rig.listeners.ports[0].kind, "proxy+ws");
});

test("wss works, and never asks for a certificate", async () => {
  const identity = await makeCertificate();
  await using rig = await startRig({
    identity,
    ssl: { clientCertificates: true },
    webSocket: { sslPorts: [0] },
  });
  const socket = await rig.connectTls({ cert: identity.cert, key: identity.key });
  const { client, stream, messages, secure, fingerprint } = await open(rig, [], { socket });
  assert.deepEqual([secure, fingerprint], [true, undefined]);
  client.send("QUIT");
  assert.equal(await readText(stream, 6), "QUIT\r\n");
  const closed = once(client, "close");
  await writeText(stream, "ERROR\r\n");
  stream.close();
  assert.equal((await closed)[0], 1000);
  assert.deepEqual(messages.all, [["ERROR", false]]);
});

test("a pending read outlasts the lines that a closed WebSocket has yet to send", async () => {
  await using rig = await startRig({ webSocket });
  const { client, stream } = await open(rig);
  client.pause();
  const lines = Buffer.from(`${"x".repeat(400)}\r\n`.repeat(100));
  while (stream.writeNow(lines) > 0);
  const ended = stream.read(new Uint8Array(1));
  stream.close();
  const waiting = new Promise((resolve) => setTimeout(resolve, 20, "waiting"));
  assert.equal(await Promise.race([ended, waiting]), "waiting");
  client.resume();
  assert.equal(await ended, null);
});
