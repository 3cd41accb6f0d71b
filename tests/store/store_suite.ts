import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { MAX_MARKERS } from "../../src/store/read_markers.ts";
import { openSource, readAccountNames } from "../../src/store/source.ts";
import { raw, sql } from "../../src/store/sql.ts";
import { backUp } from "../../src/store/back_up.ts";
import { copyStore } from "../../src/store/copy_store.ts";
import { loadDriver } from "../../src/store/load_driver.ts";
import { migrate, tablesOf } from "../../src/store/migrate.ts";
import { MIGRATIONS } from "../../src/store/schema.ts";
import { historySuite } from "./history_suite.ts";
import { column, entry, idsIn, openStore, temporaryFile } from "./support.ts";

/** Runs on both databases. `create` makes an empty one: a disposable with a `location`. */
export function storeSuite(name, create) {
  const test = (title, body) =>
    Deno.test(`${name}: ${title}`, async () => {
      await using place = await create();
      await using store = await openStore(place.location);
      await body(store, place.location);
    });

  historySuite(test);

  test("an account logs in with its current password alone", async ({ accounts }) => {
    const account = await accounts.create("ann", "Ann", "first");
    assert.deepEqual(await accounts.authenticate("ann", "first"), account);
    assert.equal(await accounts.authenticate("ann", "First"), undefined);
    assert.equal(await accounts.authenticate("bob", "first"), undefined);
    await accounts.setPassword(account.id, "second");
    assert.equal(await accounts.authenticate("ann", "first"), undefined);
    assert.equal(await accounts.confirm("ann", account.credentials), undefined);
    assert.equal((await accounts.authenticate("ann", "second")).name, "Ann");
  });

  test("more channels and registrations than fill a page are all listed", async (store) => {
    const names = Array.from({ length: 2000 }, (_, n) => `#c${1000 + n}`).concat("&own");
    for (const name of names) store.channels.save({ name });
    assert.deepEqual((await store.channels.list()).map(({ name }) => name), names);

    const [ann, bob] = await Promise.all(
      ["ann", "bob"].map((name) => store.accounts.create(name, name, "pw")),
    );
    await store.registrations.database.write([
      sql`INSERT INTO registered_channels (folded, name, registered, founder, history)
        SELECT folded, folded, 0, ${ann.id}, ${"all"} FROM channels`,
      sql`INSERT INTO kept_ranks (channel, account, letter, standing, since)
        SELECT folded, ${bob.id}, ${"v"}, 1, 0 FROM channels`,
    ]);
    assert.deepEqual(
      (await store.registrations.list()).map(({ key, ranks }) => key + ranks.get(bob.id)),
      names.map((name) => `${name}v`),
    );
  });

  test("of those who register one name at once, one wins", async (store, location) => {
    await using second = await openStore(location, { mode: "command" });
    const tries = [store, second, store, second].map((s) => s.accounts.create("ann", "ann", "pw"));
    assert.equal((await Promise.all(tries)).filter(Boolean).length, 1);
    assert.deepEqual(await store.accounts.credentials("x"), await second.accounts.credentials("x"));
  });

  test("a removed account leaves nothing to inherit", async (store, location) => {
    const ann = await store.accounts.create("ann", "ann", "pw");
    await store.accounts.fingerprints.add(ann.id, "ab");
    await store.markers.advance(ann.id, "#room", 5);
    const conversation = { parties: [ann, { id: "b", name: "bob" }] };
    store.history.record(entry("private", 1, { conversation }));
    store.history.record(entry("public", 1, { sender: ann.id }));
    assert.equal(await store.accounts.remove(ann.id), true);
    assert.equal(await store.accounts.remove(ann.id), false);
    assert.notEqual((await store.accounts.create("ann", "ann", "pw")).id, ann.id);
    assert.deepEqual(await column(location, "SELECT msgid FROM history"), ["public"]);
    for (const table of ["fingerprints", "markers", "correspondents"]) {
      assert.deepEqual(await column(location, `SELECT count(*) FROM ${table}`), [0], table);
    }
  });

  test("a fingerprint has one owner, who has at most 16", async ({ accounts }) => {
    const [ann, bob] = await Promise.all(["ann", "bob"].map((n) => accounts.create(n, n, "pw")));
    for (let n = 0; n < 16; n++) {
      assert.equal(await accounts.fingerprints.add(ann.id, `f${n}`), "added");
    }
    assert.equal(await accounts.fingerprints.add(ann.id, "f16"), "full");
    assert.equal(await accounts.fingerprints.add(bob.id, "f0"), "taken");
    assert.equal(await accounts.fingerprints.remove(bob.id, "f0"), false);
    assert.equal((await accounts.findByFingerprint("f0")).id, ann.id);
    assert.equal(await accounts.fingerprints.remove(ann.id, "f0"), true);
    assert.equal((await accounts.fingerprints.of(ann.id)).length, 15);
  });

  test("a read marker only advances", async ({ markers }) => {
    assert.equal(await markers.get("ann", "#room"), undefined);
    assert.equal(await markers.advance("ann", "#room", 1.7e12), 1.7e12);
    assert.equal(await markers.advance("ann", "#room", 5), 1.7e12);
    assert.equal(await markers.get("ann", "#room"), 1.7e12);
    assert.equal(await markers.get("bob", "#room"), undefined);
  });

  test("a new marker is kept, though the account has its fill of later ones", async (store) => {
    const { markers } = store;
    await Promise.all(
      Array.from({ length: MAX_MARKERS }, (_, n) => markers.advance("ann", `#${n}`, 10 + n)),
    );
    await markers.advance("ann", "#old", 5);
    assert.deepEqual([await markers.get("ann", "#old"), await markers.get("ann", "#0")], [
      5,
      undefined,
    ]);
  });

  test("K-lines and & channels stay with their server", async (store, location) => {
    const ban = (mask, scope, expires) => ({ scope, mask, reason: "\xff", expires });
    const [kline, gline] = [ban("k", "K"), ban("g", "G", Date.now() + 1e6)];
    for (const each of [kline, gline, ban("past", "G", 1), ban("lifted", "K", 1e30)]) {
      store.bans.save(each);
    }
    const channel = (name) => ({ name, modes: "P", topic: { text: "\xe9\x01" }, lists: [] });
    for (const name of ["#all", "&own", "#gone"]) store.channels.save(channel(name));
    await store.flush();
    store.bans.remove(ban("lifted", "K"));
    store.channels.remove("#gone");
    await store.sweep();
    await store.close();

    await using same = await openStore(location);
    assert.deepEqual(await same.bans.list(), [gline, kline]);
    assert.deepEqual(await same.channels.list(), [channel("#all"), channel("&own")]);
    await using other = await openStore(location, { server: "b.test", mode: "command" });
    assert.deepEqual(await other.bans.list(), [gline]);
    assert.deepEqual(await other.channels.list(), [channel("#all")]);
    assert.deepEqual(await column(location, "SELECT count(*) FROM bans"), [2]);
  });

  test(
    "a migration runs once and whole, and its format is then refused",
    async (store, location) => {
      await store.close();
      const open = async () => (await loadDriver(location)).open("command");
      const databases = [await open(), await open()];
      const table = "CREATE TABLE extra (n INTEGER)";
      await assert.rejects(migrate(databases[0], [...MIGRATIONS, `${table}; nonsense`]), /syntax/);
      const next = [...MIGRATIONS, `${table}; INSERT INTO extra VALUES (7)`];
      await Promise.all(databases.map((database) => migrate(database, next)));
      await Promise.all(databases.map((database) => database.close()));
      assert.deepEqual(await column(location, "SELECT n FROM extra"), [7]);
      await assert.rejects(openStore(location), /format 3, from a newer denircd/);
    },
  );

  test("a source of format 1 is backed up and copied as it is, and opens whole", async () => {
    const fixture = fileURLToPath(new URL("fixtures/format_1.db", import.meta.url));
    await using source = await create();
    await using target = await create();
    using backup = temporaryFile();
    await copyStore(fixture, source.location, () => {});
    await backUp(source.location, backup.location, () => {});
    await copyStore(source.location, target.location, () => {});
    assert.deepEqual((await readAccountNames(source.location))[0].name.toLowerCase(), "ann");

    const original = await contentsOf(fixture);
    assert.deepEqual(original.denircd_format, ['{"version":1}']);
    for (const { location } of [source, backup, target]) {
      assert.deepEqual(await contentsOf(location), original);
    }
    await using restored = await openStore(target.location);
    assert.ok(await restored.accounts.find("ann"));
  });

  test(
    "an older source is not copied into the tables of a newer format",
    async (store, location) => {
      await store.close();
      const fixture = fileURLToPath(new URL("fixtures/format_1.db", import.meta.url));
      await assert.rejects(copyStore(fixture, location, () => {}), /source has format 1: drop/);
    },
  );

  test("an empty database is neither backed up nor copied, and stays empty", async () => {
    await using empty = await create();
    assert.deepEqual(await readAccountNames(empty.location), []);
    await column(empty.location, "SELECT 1");
    using file = temporaryFile();
    await assert.rejects(backUp(empty.location, file.location, () => {}), /is empty/);
    await assert.rejects(copyStore(empty.location, file.location, () => {}), /source: .* is empty/);
    assert.deepEqual([...Deno.readDirSync(file.folder)], []);
    assert.deepEqual(await contentsOf(empty.location), {});
  });

  test("a backup of a running store restores into an empty one", async (store, location) => {
    const ann = await store.accounts.create("ann", "ann", "pw");
    await store.accounts.fingerprints.add(ann.id, "ab");
    for (let n = 0; n < 5100; n++) store.history.record(entry(`m${n}`, n));
    await store.flush();
    using file = temporaryFile();
    await backUp(location, file.location, () => {});
    assert.deepEqual([...Deno.readDirSync(file.folder)].map(({ name }) => name), ["denircd.db"]);
    assert.equal(Deno.statSync(file.location).mode & 0o777, 0o600);
    await assert.rejects(backUp(location, file.location, () => {}), /already exists/);

    await using target = await create();
    const steps = [];
    await copyStore(file.location, target.location, (...step) => steps.push(step.join()));
    assert.ok(steps.includes("history,5100,5100"));
    await assert.rejects(copyStore(file.location, target.location, () => {}), /not empty/);
    await using restored = await openStore(target.location);
    assert.deepEqual(await restored.accounts.findByFingerprint("ab"), ann);
    assert.equal(await idsIn(restored), await idsIn(store));
  });
}

/** Every row of every table, without the store's identity. */
async function contentsOf(location) {
  await using source = await openSource(location);
  const contents = {};
  for (const table of await tablesOf(source.database)) {
    const rows = await source.database.read(raw(`SELECT * FROM ${table}`));
    contents[table] = rows.map((row) => JSON.stringify({ ...row, identity: undefined })).sort();
  }
  return contents;
}
