import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { fromText } from "../../src/protocol/bytes.ts";
import { backUp } from "../../src/store/back_up.ts";
import { copyStore } from "../../src/store/copy_store.ts";
import { MIGRATIONS, TABLES } from "../../src/store/schema.ts";
import { loggedIn, saslClient, tryPlain } from "../accounts/support.ts";
import { Peer } from "../interop/support/peer.ts";
import { until } from "../support/waiting.ts";
import { fixture, startOnFixture } from "./fixtures.ts";
import secrets from "./fixtures/format_2.json" with { type: "json" };
import { openStore, temporaryFile } from "./support.ts";

function rows(location, query) {
  using database = new DatabaseSync(location);
  return database.prepare(query).all();
}

const schemaOf = (location) => rows(location, "SELECT name, sql FROM sqlite_schema ORDER BY name");

function copyOfFixture(format) {
  const file = temporaryFile();
  Deno.copyFileSync(fixture(format), file.location);
  return file;
}

Deno.test("the newest fixture has the tables of a new database", async () => {
  using fresh = temporaryFile();
  using written = copyOfFixture(MIGRATIONS.length);
  await (await openStore(fresh.location)).close();
  const [one, other] = [written, fresh].map((it) => JSON.stringify(schemaOf(it.location)));
  assert(one === other, "the format has changed: run `deno task fixture`");
  const tables = rows(fresh.location, "SELECT name FROM sqlite_schema WHERE type = 'table'");
  const listed = [...Object.keys(TABLES), "denircd_format", "store"];
  assert.deepEqual(tables.map(({ name }) => name).sort(), listed.sort());
});

Deno.test("a database of format 2 opens with its accounts' details", async () => {
  await using server = await startOnFixture(2);
  const phone = await loggedIn(server, "ann", "ann", secrets.token);
  assert.match(`${await phone.does("NS INFO")}`, /E-mail: ann@mail.example/);
  assert.equal((await server.daemon.accounts.find("ann")).settings.get("fixture"), "kept");
  await phone.does(`RESETPASS ann ${secrets.code} renewed`).gets("NOTE * PASSWORD_CHANGED :*");
  await loggedIn(server, "heart", "heart", fromText("I\u2764IRC"));
  assert.match(await tryPlain(await saslClient(server), "spammer", "sesame"), /: for spam$/);
});

Deno.test("a database of format 2 opens with its registered channels and stays", async () => {
  await using server = await startOnFixture(2);
  const ann = await loggedIn(server, "ann");
  assert.match(`${await ann.does("JOIN #owned")}`, / 332 ann #owned :ours.* 353 .*:~ann/);
  const described = await ann.does("CS INFO #owned", "CS AMODE #owned");
  assert.match(`${described}`, /Founder: ann.*History: since-join.*Offered to: heart.*\+h heart/);
  await ann.does("JOIN #passing", "CAP REQ draft/chathistory");
  await ann.does("CHATHISTORY LATEST #passing * 9").gets("PRIVMSG #passing :said in passing");
});

Deno.test("a backup and a copy carry every row of format 2", async () => {
  using source = copyOfFixture(2);
  for (const [name, carry] of Object.entries({ backUp, copyStore })) {
    const target = `${source.folder}/${name}.db`;
    await carry(source.location, target, () => {});
    for (const [table, key] of Object.entries(TABLES)) {
      const query = `SELECT * FROM ${table} ORDER BY ${key}`;
      assert.deepEqual(rows(target, query), rows(source.location, query), `${name}: ${table}`);
    }
  }
});

/** Runs all of the migration to format 2, and then writes without end before it commits. */
const ENDLESS_MIGRATION = `
  import { loadDriver } from "${import.meta.resolve("../../src/store/load_driver.ts")}";
  import { migrate } from "${import.meta.resolve("../../src/store/migrate.ts")}";
  import { MIGRATIONS } from "${import.meta.resolve("../../src/store/schema.ts")}";
  const endless = "; CREATE TABLE endless AS WITH RECURSIVE n(i) AS " +
    "(SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 50000000) SELECT i FROM n";
  const database = await (await loadDriver(Deno.args[0])).open("daemon");
  await migrate(database, [MIGRATIONS[0], MIGRATIONS[1] + endless]);`;

Deno.test("a migration that is killed leaves format 1 whole, and runs again", async () => {
  using file = copyOfFixture(1);
  const before = schemaOf(file.location);
  {
    await using _killed = new Peer(Deno.execPath(), ["eval", ENDLESS_MIGRATION, file.location]);
    const written = () => Deno.stat(`${file.location}-wal`).then((it) => it.size, () => 0);
    await until(async () => await written() > 1_000_000);
  }
  assert.deepEqual(schemaOf(file.location), before);
  await using store = await openStore(file.location);
  assert.equal((await store.accounts.authenticate("ann", "sesame")).name, "ann");
});
