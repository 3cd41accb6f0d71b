import assert from "node:assert/strict";
import { once } from "node:events";
import { connect as connectTcp } from "node:net";
import { connect as connectTls } from "node:tls";
import { loadConfig } from "../../src/config/load_config.ts";
import { Listeners } from "../../src/net/listeners.ts";
import { closeQuietly } from "../../src/net/stream.ts";
import { writeAll } from "../../src/net/stream.ts";
import { fromOctets, toOctets } from "../../src/protocol/bytes.ts";

/** A test that also fails if it leaves a socket, a timer or a pending read behind. */
export function test(name, fn) {
  Deno.test({ name, fn, sanitizeResources: true, sanitizeOps: true });
}

/** Values that arrive in their own time. */
export class Queue {
  all = [];
  #taken = 0;
  #wake;

  push = (value) => {
    this.all.push(value);
    this.#wake?.();
  };

  /** The next value, or the next that matches. */
  async next(pattern) {
    while (true) {
      while (this.#taken === this.all.length) await new Promise((wake) => this.#wake = wake);
      const value = this.all[this.#taken++];
      if (!pattern || pattern.test(value)) return value;
    }
  }
}

/** `Listeners` with a folder for its files. Changes are given by section: `{ ssl: { ports: [0] } }`. */
export async function startRig(changes = {}, options = {}) {
  const folder = await Deno.makeTempDir();
  const file = (name, text) => {
    Deno.writeTextFileSync(`${folder}/${name}`, text);
    return `${folder}/${name}`;
  };
  const { config: defaults } = await loadConfig(file("ngircd.conf", "[Global]\nName = a.test"));
  const logged = new Queue();
  const accepted = new Queue();
  const sockets = [];
  const levels = ["debug", "info", "notice", "warn", "error"];
  const log = Object.fromEntries(levels.map((it) => [it, (m) => logged.push(`${it}: ${m}`)]));
  const listeners = new Listeners({ log, onTransport: accepted.push, ...options });
  const track = (socket) => {
    sockets.push(socket.on("error", () => {}));
    return socket;
  };

  const rig = {
    listeners,
    logged,
    accepted,
    file,
    config({ identity, servers = [], ...sections }) {
      const config = { ...defaults, servers };
      config.global = { ...defaults.global, listen: ["127.0.0.1"], ports: [] };
      config.ssl = { ...defaults.ssl };
      if (identity) config.ssl.certFile = file("cert.pem", identity.cert);
      if (identity) config.ssl.keyFile = file("key.pem", identity.key);
      for (const name in sections) config[name] = { ...config[name], ...sections[name] };
      return config;
    },
    configure: (changes) => listeners.configure(rig.config(changes)),
    get port() {
      return listeners.ports[0].port;
    },
    async connect(options = {}) {
      const socket = track(connectTcp({ host: "127.0.0.1", port: rig.port, ...options }));
      await once(socket, "connect");
      return socket;
    },
    async connectTls(options = {}) {
      const where = { host: "127.0.0.1", port: rig.port, rejectUnauthorized: false };
      const socket = track(connectTls({ ...where, ...options }));
      await once(socket, "secureConnect");
      return socket;
    },
    async [Symbol.asyncDispose]() {
      await listeners.close();
      for (const { stream } of accepted.all) closeQuietly(stream);
      for (const socket of sockets) socket.destroy();
      await Promise.all(sockets.map((socket) => socket.closed || hangUp(socket)));
      await Deno.remove(folder, { recursive: true });
    },
  };
  if (Object.keys(changes).length > 0) await rig.configure(changes);
  listeners.start();
  return rig;
}

/** Resolves, to what was still to be read, when the other side has closed the socket. */
export function hangUp(socket) {
  let text = "";
  socket.on("data", (chunk) => text += fromOctets(chunk));
  return new Promise((resolve) =>
    socket.closed ? resolve("") : socket.on("close", () => resolve(text))
  );
}

export async function readText(stream, length) {
  let text = "";
  while (text.length < length) {
    const buffer = new Uint8Array(Math.min(1024, length - text.length));
    const count = await stream.read(buffer);
    if (!count) break;
    text += fromOctets(buffer.subarray(0, count));
  }
  return text;
}

export const writeText = (stream, text) => writeAll(stream, toOctets(text));

/** A line passes each way between a client's socket and the transport that was made of it. */
export async function assertTalks(socket, { stream }) {
  socket.write("PING a\r\n");
  assert.equal(await readText(stream, 8), "PING a\r\n");
  const reply = once(socket, "data");
  await writeText(stream, "PONG a\r\n");
  assert.equal(String(await reply), "PONG a\r\n");
}

/** Writes to a peer that doesn't read come to a halt, and closing the stream ends the last one. */
export async function assertStalls(stream) {
  const lines = `${"x".repeat(510)}\r\n`.repeat(512);
  for (let written = 0; written < 64 << 20; written += lines.length) {
    const write = writeText(stream, lines);
    let timer;
    const stalled = new Promise((resolve) => timer = setTimeout(resolve, 300, true));
    if (await Promise.race([write, stalled]).finally(() => clearTimeout(timer))) {
      stream.close();
      return await write.catch(() => {});
    }
  }
  assert.fail("the stream took 64 MiB that nobody reads");
}

export const upgradeRequest = (...headers) =>
  [
    "GET / HTTP/1.1",
    "Host: 127.0.0.1",
    "Upgrade: websocket",
    "Connection: Upgrade",
    `Sec-WebSocket-Key: ${"A".repeat(22)}==`,
    "Sec-WebSocket-Version: 13",
    ...headers,
    "\r\n",
  ].join("\r\n");
