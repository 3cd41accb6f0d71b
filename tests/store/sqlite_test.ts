import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { backUp } from "../../src/store/back_up.ts";
import { copyStore } from "../../src/store/copy_store.ts";
import { until } from "../support/waiting.ts";
import { storeSuite } from "./store_suite.ts";
import { column, entry, idsIn, openStore, temporaryFile } from "./support.ts";

storeSuite("SQLite", temporaryFile);

function execute(location, statement) {
  using database = new DatabaseSync(location);
  database.exec(statement);
}

Deno.test("the files are private, and a second daemon is refused", async () => {
  using file = temporaryFile();
  Deno.writeTextFileSync(file.location, "", { mode: 0o644 });
  await using store = await openStore(file.location);
  assert.equal(store.identity, undefined);
  for (const { name } of Deno.readDirSync(file.folder)) {
    assert.equal(Deno.statSync(`${file.folder}/${name}`).mode & 0o777, 0o600, name);
  }
  Deno.symlinkSync(file.location, `${file.folder}/alias`);
  await assert.rejects(openStore(`${file.folder}/alias`), /another daemon/);
  await store.close();
  await (await openStore(file.location)).close();
});

const SPOILERS = {
  "from a newer denircd": (path) => execute(path, "INSERT INTO denircd_format VALUES (99)"),
  "another program's tables": (path) => execute(path, "DROP TABLE denircd_format"),
  "not a database": (path) => Deno.writeTextFileSync(path, "[Global]\n".repeat(99)),
  "damaged|malformed": (path) =>
    Deno.writeFileSync(path, Deno.readFileSync(path).fill(0x55, 5 * 4096, 6 * 4096)),
};
for (const [reason, spoil] of Object.entries(SPOILERS)) {
  Deno.test(`a file is refused, untouched: ${reason}`, async () => {
    using file = temporaryFile();
    await (await openStore(file.location)).close();
    spoil(file.location);
    const before = Deno.readFileSync(file.location);
    await assert.rejects(openStore(file.location), new RegExp(reason));
    assert.deepEqual(Deno.readFileSync(file.location), before);
  });
}

Deno.test("with a locked file requests fail, the backlog is bounded, and both recover", async () => {
  using file = temporaryFile();
  await using store = await openStore(file.location);
  using other = new DatabaseSync(file.location, { timeout: 9000 });
  other.exec("BEGIN IMMEDIATE");
  store.history.record(entry("kept", 1));
  await assert.rejects(store.accounts.create("ann", "ann", "pw"), /locked/);
  await assert.rejects(idsIn(store), /locked/);
  assert.equal(store.healthy, false);
  const big = { conversation: { channel: "#big", incarnation: "" }, payload: "x".repeat(2 ** 20) };
  for (let n = 0; n < 40; n++) store.history.record(entry(`big${n}`, n, big));
  assert.equal(store.backlog, 32);

  other.exec("ROLLBACK");
  await until(() => store.backlog === 0);
  assert.equal(await idsIn(store), "kept");
  assert.deepEqual(store.alerts, [
    "The store is failing: database is locked",
    "The store's backlog is full: new history is being dropped.",
    "The store works again.",
    "The store dropped 9 writes while its backlog was full.",
  ]);
});

Deno.test("redacted and expired text is gone from the files of a running store", async () => {
  using file = temporaryFile();
  await using store = await openStore(file.location);
  const regretted = entry("id", Date.now(), { payload: "a regretted remark" });
  store.history.record(regretted);
  store.history.record(entry("old", 1, { payload: "a stale remark" }));
  await store.history.redact(regretted.conversation, "id");
  store.history.retentionDays = 1;
  await store.sweep();
  for (const suffix of ["", "-wal"]) {
    assert.ok(!Deno.readTextFileSync(file.location + suffix).includes("remark"), suffix);
  }
});

/** Too large to be read through at each start. Gives its bytes. */
async function writeLargeFile(location) {
  await using store = await openStore(location);
  for (let n = 1; n <= 6; n++) {
    store.history.record(entry(`big${n}`, n, { payload: "x".repeat(2 ** 20) }));
  }
  await store.close();
  return Deno.readFileSync(location);
}

Deno.test("a large file is refused once its damage has been met, until it is restored", async () => {
  using file = temporaryFile();
  const whole = await writeLargeFile(file.location);
  Deno.writeFileSync(file.location, whole.slice().fill(0x55, 500 * 4096, 501 * 4096));
  await assert.rejects(backUp(file.location, `${file.folder}/backup.db`), /damaged|malformed/);
  await using store = await openStore(file.location);
  await assert.rejects(idsIn(store), /malformed/);
  await store.close();
  for (let starts = 0; starts < 2; starts++) {
    await assert.rejects(openStore(file.location), /damaged|malformed/);
  }
  Deno.writeFileSync(file.location, whole);
  await (await openStore(file.location)).close();
  assert.equal(Deno.statSync(`${file.location}.lock`).size, 0);
});

Deno.test("a large file that was cut short is refused, untouched", async () => {
  using file = temporaryFile();
  const part = (await writeLargeFile(file.location)).slice(0, 5 * 2 ** 20);
  Deno.writeFileSync(file.location, part);
  await assert.rejects(openStore(file.location), /damaged|malformed/);
  assert.ok(Buffer.from(part).equals(Deno.readFileSync(file.location)));
});

Deno.test("a failed backup or copy says which side is at fault", async () => {
  using file = temporaryFile();
  await (await openStore(file.location)).close();
  const absent = `${file.folder}/absent/x.db`;
  await assert.rejects(backUp(file.location, absent), {
    message: `can't write ${absent}: No such file or directory`,
  });
  await assert.rejects(copyStore(absent, file.location), /the source: No such file or directory$/);
  await assert.rejects(copyStore(file.location, file.folder), /the target: Is a directory$/);
});

Deno.test("a backup needs no write, and takes a file of any format", async () => {
  using file = temporaryFile();
  await (await openStore(file.location)).close();
  using other = new DatabaseSync(file.location);
  other.exec("INSERT INTO denircd_format VALUES (99); BEGIN IMMEDIATE");
  const backup = `${file.folder}/backup.db`;
  await backUp(file.location, backup);
  assert.deepEqual(await column(backup, "SELECT version FROM denircd_format"), [1, 2, 99]);
});

Deno.test("a mistyped URL is not taken for a path", async () => {
  using file = temporaryFile();
  await assert.rejects(openStore(`${file.folder}/postgress://me:secret@db/irc`), /postgres:/);
  assert.deepEqual([...Deno.readDirSync(file.folder)], []);
});
