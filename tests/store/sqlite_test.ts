import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { storeSuite } from "./store_suite.ts";
import { entry, idsIn, openStore, temporaryFile, until } from "./support.ts";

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
  using other = new DatabaseSync(file.location);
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

Deno.test("redacted text is gone from the file", async () => {
  using file = temporaryFile();
  await using store = await openStore(file.location);
  const regretted = entry("id", 1, { payload: "a regretted remark" });
  store.history.record(regretted);
  await store.history.redact(regretted.conversation, "id");
  await store.close();
  assert.ok(!Deno.readTextFileSync(file.location).includes("regretted"));
});
