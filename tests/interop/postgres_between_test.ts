// What stands between the daemon and its rows: a pooler, a network, and the server's defaults.
import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { loadDriver } from "../../src/store/load_driver.ts";
import { raw } from "../../src/store/sql.ts";
import { backUp } from "../../src/store/back_up.ts";
import { column, openStore, temporaryFile } from "../store/support.ts";
import { freePort } from "../support/config_text.ts";
import { until } from "../support/waiting.ts";
import { startCluster } from "./postgres_cluster.ts";
import { requirePeer } from "./support/peer.ts";

let cluster;
Deno.test.beforeAll(async () => void (cluster = await startCluster()));
Deno.test.afterAll(() => cluster[Symbol.asyncDispose]());

const through = (port, url) => url.replace(`:${cluster.port}/`, `:${port}/`);

async function setDefaults(url, ...settings) {
  for (const setting of settings) {
    await column(url, `ALTER DATABASE ${url.split("/").at(-1)} SET ${setting}`);
  }
}

Deno.test("two servers share a store through PgBouncer, as Debian sets it up", async () => {
  const [port, { folder }] = [freePort(), cluster];
  Deno.writeTextFileSync(`${folder}/users`, `"denircd" "${cluster.password}"\n`);
  Deno.writeTextFileSync(
    `${folder}/pgbouncer.ini`,
    `[databases]\n* = host=127.0.0.1 port=${cluster.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1
listen_port = ${port}\nunix_socket_dir =\nauth_type = md5\nauth_file = ${folder}/users\n`,
  );
  const args = ["-q", ...Deno.uid() === 0 ? ["-u", "postgres"] : [], `${folder}/pgbouncer.ini`];
  await using _pooler = new Deno.Command(requirePeer("pgbouncer"), { args }).spawn();
  await until(() =>
    Deno.connect({ hostname: "127.0.0.1", port }).then((it) => !it.close(), () => false)
  );

  const url = through(port, await cluster.createDatabase());
  await using a = await openStore(url), b = await openStore(url);
  const heard = Promise.withResolvers();
  b.subscribe(heard.resolve);
  await a.accounts.create("ann", "ann", "pw");
  assert.equal((await heard.promise).kind, "account_created");
  assert.equal((await b.accounts.authenticate("ann", "pw")).name, "ann");
  assert.deepEqual(await column(url, "SHOW statement_timeout"), ["10s"]);
});

Deno.test("connections that go silent are replaced, and what was missed is read", async () => {
  const sockets = [];
  await using relay = createServer((near) => {
    const far = connect({ host: "127.0.0.1", port: cluster.port });
    sockets.push(near.on("error", () => {}), far.on("error", () => {}));
    near.pipe(far).pipe(near);
  }).listen(0, "127.0.0.1");
  await once(relay, "listening");
  using _sockets = { [Symbol.dispose]: () => sockets.forEach((socket) => socket.destroy()) };
  const url = await cluster.createDatabase();
  await using cutOff = await openStore(through(relay.address().port, url));
  await using other = await openStore(url);

  for (const socket of sockets) socket.unpipe().pause();
  const heard = Promise.withResolvers();
  cutOff.subscribe(heard.resolve);
  await other.accounts.create("ann", "ann", "pw");
  assert.deepEqual(await heard.promise, { kind: "gap" });
  await until(() => cutOff.accounts.ownerOf("ann"));
  assert.deepEqual(cutOff.alerts, []);
});

Deno.test("writes take turns and are durable, whatever the server's defaults", async () => {
  const url = await cluster.createDatabase();
  await setDefaults(
    url,
    "default_transaction_isolation = 'repeatable read'",
    "synchronous_commit = off",
    "lock_timeout = 1",
    "bytea_output = escape",
  );
  const stores = await Promise.all([1, 2, 3].map(() => openStore(url)));
  await using a = stores[0], b = stores[1], _c = stores[2];
  assert.equal((await column(url, "SELECT identity FROM store")).length, 1);
  await a.accounts.create("ann", "ann", "pw");
  assert.equal((await b.accounts.authenticate("ann", "pw")).name, "ann");

  const open = async () => (await loadDriver(url)).open("command");
  const databases = [await open(), await open()];
  await databases[0].write([raw("CREATE TABLE counter AS SELECT 0 AS n")]);
  const slowStep = [raw("UPDATE counter SET n = n + 1"), raw("SELECT pg_sleep(0.1)")];
  await Promise.all(databases.map((database) => database.write(slowStep)));
  const [[row]] = await databases[0].write([
    raw("SELECT n, current_setting('synchronous_commit') AS durable FROM counter"),
  ]);
  await Promise.all(databases.map((database) => database.close()));
  assert.deepEqual(row, { n: 2, durable: "on" });
});

Deno.test("a database that can only be read is backed up", async () => {
  const url = await cluster.createDatabase();
  await using store = await openStore(url);
  await store.accounts.create("ann", "ann", "pw");
  await setDefaults(url, "default_transaction_read_only = on");
  using file = temporaryFile();
  await backUp(url, file.location, () => {});
  assert.deepEqual(await column(file.location, "SELECT name FROM accounts"), ["ann"]);
});
