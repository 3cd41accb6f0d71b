// Runs the commands of docs/getting-started.md against the executable.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { WebSocket } from "ws";
import { loadConfig } from "../../src/config/load_config.ts";
import { TestClient } from "../support/client.ts";
import { eventually, until } from "../support/waiting.ts";
import { ask } from "../web/support.ts";
import { executable } from "./support/executable.ts";
import { startPebble } from "./support/pebble.ts";
import { freePort, Peer, tempFolder } from "./support/peer.ts";

const NAME = "chat.example.org";
const page = await Deno.readTextFile(new URL("../../docs/getting-started.md", import.meta.url));
const blocks = [...page.matchAll(/```sh\n(.*?)\n```/gs)].map(([, commands]) => commands);

/** A home folder that holds the download, and a shell in it. */
async function newHome(stack) {
  const { path } = stack.use(await tempFolder());
  await Deno.copyFile(await executable(), `${path}/denircd-linux-x64`);
  await Deno.chmod(`${path}/denircd-linux-x64`, 0o644);
  const spawn = (line) =>
    stack.use(new Peer("sh", ["-ec", line], { cwd: path, env: { HOME: path } }));
  async function run(line) {
    const shell = spawn(line);
    assert.equal((await shell.exited).code, 0, shell.output);
    return shell.output;
  }
  return { config: `${path}/.denircd/ngircd.conf`, path, spawn, run };
}

/** Moves the server to free ports on loopback, and away from the real authority. */
async function keepOnLoopback(config, { https, irc }, more) {
  const asking = freePort();
  const text = `[Global]\nListen = 127.0.0.1\n[SSL]\nPorts = ${irc}, ${asking}\n` +
    `ClientCertificatePorts = ${asking}\n[Web]\nSSLPorts = ${https}\n`;
  await Deno.writeTextFile(config, text + more, { append: true });
  const { acme } = (await loadConfig(config)).config;
  assert(!acme.folder || acme.directory.startsWith("https://127.0.0.1:"));
}

/** The `--config` that init has printed, where the machine has a configuration of its own. */
function configFlag(output) {
  const [, flag] = /Start the server:\n\n {4}\.\/denircd(.*)\n/.exec(output);
  return flag;
}

Deno.test("the page leads from the download to a friend's first message", async () => {
  await using stack = new AsyncDisposableStack();
  const [download, init, start, addAccount, ...others] = blocks;
  assert.deepEqual(others, []);
  const home = await newHome(stack);
  await home.run(download);
  const output = await home.run(`echo sesame | ${init}`);
  assert(output.endsWith(`https://${NAME}/\n`), output);

  const ports = { http: freePort(), https: freePort(), irc: freePort() };
  const pebble = stack.use(await startPebble(ports.http));
  await keepOnLoopback(home.config, ports, `Ports = ${ports.http}\n[ACME]\n${pebble.settings}`);
  const flag = configFlag(output);
  assert.match(await home.run(`${start}${flag} --configtest --strict`), /\.denircd\/ngircd\.conf/);
  const daemon = home.spawn(`exec ${start}${flag}`);
  await daemon.logged(/Got a certificate/);
  const tls = { ca: pebble.root, servername: NAME };
  assert.equal((await eventually(() => ask(ports.https, "/", tls))).status, 200);

  const browser = new WebSocket(`wss://127.0.0.1:${ports.https}/`, {
    ...tls,
    origin: `https://${NAME}`,
  });
  stack.defer(() => browser.terminate());
  const heard = [];
  const hears = (pattern) => until(() => heard.some((line) => pattern.test(line)));
  await once(browser.on("message", (line) => heard.push(`${line}`)), "open");
  for (const line of ["PASS alice:sesame", "NICK alice", "USER alice 0 * :Alice"]) {
    browser.send(line);
  }
  await hears(/ 366 alice #lobby /);
  await hears(/ 381 /);

  await home.run(`echo secret | ${addAccount}${flag}`);
  const socket = await Deno.connect({ hostname: "127.0.0.1", port: ports.irc });
  const bob = stack.use(
    new TestClient(await Deno.startTls(socket, { hostname: NAME, caCerts: [pebble.root] })),
  );
  await bob.send("PASS bob:secret", "NICK bob", "USER bob 0 * :Bob");
  await bob.until("353 bob * #lobby :*~alice*");
  const upload = await ask(ports.https, "/uploads/", {
    ...tls,
    method: "POST",
    auth: "bob:secret",
    body: "hi",
  });
  await bob.send(`PRIVMSG #lobby :Hello! ${upload.headers.location}`);
  await hears(/^:bob!\S+ PRIVMSG #lobby :Hello! https:\/\/chat.example.org\/uploads\//);
  assert.doesNotMatch(heard.find((line) => line.includes("Hello!")), /127\.0\.0\.1/);
});

Deno.test("init asks on a terminal, and on its server a full disk leaves no upload behind", async () => {
  await using stack = new AsyncDisposableStack();
  const home = await newHome(stack);
  await home.run(blocks[0]);
  const terminal = new Deno.Command("script", {
    args: ["-qec", "./denircd init", "/dev/null"],
    cwd: home.path,
    env: { HOME: home.path },
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  stack.use(terminal);
  let shown = "";
  const shownAll = terminal.stdout.pipeTo(
    new WritableStream({ write: (it) => void (shown += Buffer.from(it)) }),
  );
  const keyboard = terminal.stdin.getWriter();
  for (
    const [question, answer] of [
      [/reach this machine.*>/s, "no dot"],
      [/It must be a host name.*>/s, "localhost.test"],
      [/Your nick.*>/s, "alice"],
      [/listen on.*>/s, "127.0.0.1"],
      [/accept its terms.*>/s, ""],
      [/Password: /, "sesame"],
      [/Again: /, "sesame"],
    ]
  ) {
    await eventually(() => assert.match(shown, question));
    await keyboard.write(Buffer.from(`${answer}\r`));
  }
  await shownAll;
  await keyboard.close().catch(() => {});
  assert.doesNotMatch(shown, /sesame/);
  assert.match(shown, /https:\/\/127.0.0.1:8443\//);

  const ports = { https: freePort(), irc: freePort() };
  await keepOnLoopback(home.config, ports, "");
  // Past this size in blocks of 512 bytes, a write fails as it does on a full disk.
  const daemon = home.spawn(`ulimit -f 4096; exec ./denircd --config ${home.config}`);
  await daemon.logged(/Ready, with/);
  assert.equal(await home.run(`./denircd health --config ${home.config}`), "ok\n");
  const ca = await Deno.readTextFile(`${home.path}/.denircd/self-signed.pem`);
  const upload = async (size) =>
    (await ask(ports.https, "/uploads/", {
      ca,
      method: "POST",
      auth: "alice:sesame",
      body: Buffer.alloc(size),
    })).status;
  assert.equal(await upload(3 << 20), 507);
  await daemon.logged(/error Can't store an upload/);
  assert.deepEqual(readdirSync(`${home.path}/.denircd/uploads`), []);
  assert.equal(await upload(1 << 20), 201);
});
