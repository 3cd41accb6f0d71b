import assert from "node:assert/strict";
import { MAX_SCRAPERS } from "../../src/features/metrics/metrics_site.ts";
import { FROM_SOURCE, stage } from "../process/daemon_process.ts";
import { freePort } from "../support/config_text.ts";
import { startServer } from "../support/server.ts";
import { http, isTurnedAway, metricsSection, scrape } from "./support.ts";

const isHealthy = async (port) =>
  assert.match(await http(port, "GET /healthz HTTP/1.0"), /^HTTP\/1.1 200 .*\r\n\r\nok\n$/s);
const isShut = (port) => assert.rejects(Deno.connect({ hostname: "127.0.0.1", port }));

Deno.test("the figures follow what happens, and hold no user's text", async () => {
  const { port, text } = metricsSection();
  await using server = await startServer(text);
  const [op, al] = await server.joined("#zebra", await server.operator("op"), "al", "bo", "cy");
  await al.does("privmsg #zebra :zebra", "PRIVMSG op :zebra", "ZEBRA");
  await al.does("QUIT :zebra").until("ERROR *");
  await op.does("KILL bo :zebra", "KLINE cy!*@* 0 :zebra");
  await isTurnedAway(await server.connect(), /K-Line/, "cy");
  const expected = {
    "denircd_local_users": 1,
    "denircd_operators": 1,
    "denircd_channels": 2,
    "denircd_links": 0,
    "denircd_bans": 1,
    "denircd_store_backlog": 0,
    "denircd_connections_total": 5,
    'denircd_commands_total{command="PRIVMSG",from="local"}': 2,
    'denircd_drops_total{reason="killed"}': 1,
    'denircd_drops_total{reason="banned"}': 2,
    'denircd_drops_total{reason="ping_timeout"}': 0,
  };
  for (const samples of [await scrape(port), await scrape(port)]) {
    assert.partialDeepStrictEqual(samples, expected);
    assert.doesNotMatch(Object.keys(samples).join(), /zebra/i);
  }
});

Deno.test("links, the store's backlog and a stalled event loop show", async () => {
  const { port, text } = metricsSection();
  await using server = await startServer((folder) =>
    `${text}[Storage]\nDatabase = ${folder}/db\n[Server]\nName = leaf.test\nMyPassword = pw`
  );
  const peer = await server.connect();
  await peer.does("PASS pw 0210 x|1", "SERVER leaf.test 1 :x", "PING x").until("PONG *");
  // Holds the backlog's next write until the figures have been read.
  const { database } = server.daemon.store.bans.backlog;
  const { write } = database;
  const gate = Promise.withResolvers();
  database.write = (...args) => gate.promise.then(() => write.apply(database, args));
  await peer.does(":leaf.test GLINE x!*@* 0 :x", "PING x").until("PONG *");
  const samples = await scrape(port);
  gate.resolve();
  assert.partialDeepStrictEqual(samples, { denircd_links: 1, denircd_store_backlog: 1 });

  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
  await new Promise((resolve) => setTimeout(resolve, 100));
  assert((await scrape(port)).denircd_event_loop_delay_seconds_sum >= 0.29);
});

Deno.test("other requests get errors, and idle connections keep nobody out", async () => {
  const { port, text } = metricsSection();
  await using server = await startServer(text);
  assert.match(await http(port, "GET / HTTP/1.1"), /^HTTP\/1.1 404/);
  assert.match(
    await http(port, "POST /metrics HTTP/1.1"),
    /^HTTP\/1.1 405.*\nOnly GET and HEAD are served\n/s,
  );
  assert.match(await http(port, "NICK al"), /^(?:HTTP\/1.1 400|$)/);
  const idle = [];
  for (let count = 0; count < MAX_SCRAPERS; count++) idle.push(await server.connect(port));
  await isHealthy(port);
  assert.deepEqual(await idle[0].isClosed(), []);
});

Deno.test("a reload opens, moves and closes the port, all or nothing", async () => {
  await using server = await startServer();
  const [first, second] = [metricsSection(), metricsSection()];
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const clash = `[Global]\nPorts = ${taken.addr.port}`;
  assert.equal(await server.reload(first.text), undefined);
  await isHealthy(first.port);

  const extra = freePort();
  const blocked = `${metricsSection(taken.addr.port).text}[Global]\nPorts = ${extra}`;
  assert.match(await server.reload(blocked), /Can't serve metrics/);
  await isShut(extra);
  assert.match(await server.reload(second.text + clash), /Can't listen/);
  await isShut(second.port);
  assert.match(await server.reload(`${first.text}Listen = 127.0.0.2\n${clash}`), /Can't/);
  assert.match(await server.reload(`${first.text}Listen = nowhere`), /not an IP address/);
  await isHealthy(first.port);

  assert.equal(await server.reload(second.text), undefined);
  await Promise.all([isShut(first.port), isHealthy(second.port)]);
  assert.equal(await server.reload(), undefined);
  await isShut(second.port);
});

for (const [way, text] of [["/healthz", metricsSection().text], ["the IRC port", ""]]) {
  Deno.test(`\`health\` tells by ${way} whether the daemon serves`, async () => {
    await using host = await stage(text);
    const health = () => host.run([...FROM_SOURCE, "health", "--config", host.configPath]);
    const down = await health();
    assert.equal(down.code, 1);
    assert.match(down.output, /refused/i);
    await host.start();
    assert.deepEqual(await health(), { code: 0, output: "ok\n" });
  });
}
