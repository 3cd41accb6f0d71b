import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { connect } from "node:tls";
import { FIRST_RETRY_MS } from "../../src/features/acme/renewal.ts";
import { metricsSection, scrape } from "../operating/support.ts";
import { stage } from "../process/daemon_process.ts";
import { makeAuthority } from "../support/certificates.ts";
import { TestClock } from "../support/clock.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { eventually, until } from "../support/waiting.ts";
import { ask } from "../web/support.ts";
import { executable } from "./support/executable.ts";
import { startPebble } from "./support/pebble.ts";

const NAME = "chat.test";
const EXPIRY = "denircd_certificate_expiry_timestamp_seconds";

/** An authority, and the settings of a server that uses it. They end inside [ACME]. */
async function setUp() {
  const [http, https, irc] = [freePort(), freePort(), freePort()];
  const pebble = await startPebble(http);
  const metrics = metricsSection();
  const settings = (extra = "") => (folder) =>
    `${metrics.text}[SSL]\nPorts = ${irc}\nClientCertificates = yes\n` +
    `[Web]\nPorts = ${http}\nSSLPorts = ${https}\nURL = https://${NAME}:${https}/\n` +
    `[ACME]\nFolder = ${folder}/acme\nAgreeToTerms = yes\nEmail = root@${NAME}\n` +
    pebble.settings + extra;
  /** Waits until both TLS ports serve a certificate of the authority's that is not `old`. */
  const issued = (old, name = NAME) =>
    eventually(async () => {
      const served = await pebble.served(https, name);
      assert(served.trusted && served.serialNumber !== old?.serialNumber);
      assert.deepEqual(await pebble.served(irc, name), served);
      return served;
    });
  return Object.assign(pebble, { http, https, irc, metrics, config: settings, issued });
}

const count = (server, pattern) => server.logged.filter((line) => pattern.test(line)).length;

Deno.test("a certificate is fetched, kept over a restart, and renewed with nobody dropped", async () => {
  await using pebble = await setUp();
  const clock = new TestClock();
  await using server = await startServer(pebble.config(), { clock });
  const first = await pebble.issued();
  assert.equal((await scrape(pebble.metrics.port))[EXPIRY], first.expires / 1000);
  assert.equal((await ask(pebble.http, "/")).status, 307);
  assert.equal((await ask(pebble.http, "/.well-known/acme-challenge/none")).status, 404);
  const [authority] = readdirSync(`${server.folder}/acme`);
  await eventually(() => Deno.stat(`${server.folder}/acme/${authority}/certificate.pem`));
  for (const name of readdirSync(`${server.folder}/acme/${authority}`)) {
    assert.equal(Deno.statSync(`${server.folder}/acme/${authority}/${name}`).mode & 0o777, 0o600);
  }

  await server.stop();
  await server.start(pebble.config(), { clock });
  assert.deepEqual(await pebble.served(pebble.https, NAME), first);
  const life = first.expires - Date.now();
  clock.advance(life * 0.6);
  assert.equal(await server.reload(pebble.config()), undefined);

  const socket = connect({ host: "127.0.0.1", port: pebble.irc, rejectUnauthorized: false });
  let heard = "";
  socket.on("data", (chunk) => heard += chunk).write("NICK al\r\nUSER al 0 * :Al\r\n");
  await until(() => heard.includes(" 376 "));
  assert.equal(count(server, /Got a certificate/), 1);
  await server.reload(pebble.config(`Domains = ${NAME}, irc.${NAME}`));
  const second = await pebble.issued(first, `irc.${NAME}`);
  socket.write("PING swapped\r\n");
  await until(() => heard.includes("swapped"));
  socket.destroy();

  clock.advance(life * 0.1);
  await pebble.issued(second);
  assert.equal(count(server, /Got a certificate/), 3);
});

Deno.test("while the authority is down, the old certificate stays and the waits grow", async () => {
  await using pebble = await setUp();
  const clock = new TestClock();
  await using server = await startServer(pebble.config(), { clock });
  const first = await pebble.issued();
  await pebble.stop();
  const failures = () => count(server, /^error: ACME failed/);
  await until(() => (clock.advance((first.expires - Date.now()) * 0.7), failures() > 0));
  const before = failures();
  clock.advance(FIRST_RETRY_MS * 2 ** before);
  await until(() => failures() === before + 1);
  const waits = server.logged.flatMap((line) => /again in (\d+) minutes/.exec(line)?.[1] ?? []);
  assert.deepEqual(waits.slice(0, 2), ["5", "10"]);
  assert(count(server, /ACME failed because: .*ECONNREFUSED/) > 0);
  assert.deepEqual(await pebble.served(pebble.https, NAME), first);
});

Deno.test("each obstacle is named, a stand-in serves meanwhile, and a reload tries again", async () => {
  await using pebble = await setUp();
  await using server = await startServer();
  await Deno.writeTextFile(`${server.folder}/stranger.pem`, (await makeAuthority("Stranger")).cert);
  for (
    const [obstacle, reason] of [
      [`CAFile = ${server.folder}/stranger.pem`, /certificate/i],
      [`Folder = ${server.folder}/stranger.pem/acme`, /Not a directory/],
      [`[Web]\nPorts = ${freePort()}`, /connection refused/],
    ]
  ) {
    server.logged.length = 0;
    assert.equal(await server.reload(pebble.config(obstacle)), undefined);
    await until(() => count(server, /ACME failed because/) > 0);
    assert.match(server.logged.find((line) => line.includes("ACME failed because")), reason);
    assert.equal((await pebble.served(pebble.https, NAME)).trusted, false);
  }
  await server.reload(pebble.config());
  await pebble.issued();
});

Deno.test({
  name: "the executable gets a certificate, and serves the client, inside a chroot",
  ignore: Deno.uid() !== 0,
  async fn() {
    await using pebble = await setUp();
    await using host = await stage(`${pebble.config()("")}[Options]\nChrootDir = FOLDER`);
    const daemon = await host.start([await executable()]);
    const first = await pebble.issued();
    const page = await ask(pebble.https, "/", { ca: pebble.root, servername: NAME });
    assert.match(page.text, /^<!DOCTYPE html>/i);
    await daemon[Symbol.asyncDispose]();
    await host.start([await executable()]);
    assert.deepEqual(await pebble.served(pebble.https, NAME), first);
  },
});
