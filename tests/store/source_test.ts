import assert from "node:assert/strict";
import { backUp } from "../../src/store/back_up.ts";
import { copyStore } from "../../src/store/copy_store.ts";
import { openSource } from "../../src/store/source.ts";
import { column, openStore, temporaryFile } from "./support.ts";

function filesIn(folder) {
  return [...Deno.readDirSync(folder)].map(({ name }) => {
    const { mode, mtime } = Deno.statSync(`${folder}/${name}`);
    return { name, mode, mtime, bytes: Deno.readFileSync(`${folder}/${name}`) };
  });
}

Deno.test("an SQLite source keeps its bytes and its mode, and gets no files beside it", async () => {
  using source = temporaryFile(), target = temporaryFile();
  const path = `${source.folder}/odd ?#%41.db`;
  await copyStore(`${import.meta.dirname}/fixtures/format_1.db`, path, () => {});
  Deno.chmodSync(path, 0o444);
  const before = filesIn(source.folder);
  await backUp(path, `${target.folder}/backup.db`, () => {});
  await copyStore(path, target.location, () => {});
  assert.deepEqual(filesIn(source.folder), before);
  assert.deepEqual(await column(target.location, "SELECT version FROM denircd_format"), [1]);
});

Deno.test("a daemon that writes to a file while it is read without locks is noticed", async () => {
  using file = temporaryFile();
  await (await openStore(file.location)).close();
  const source = await openSource(file.location);
  const store = await openStore(file.location);
  await store.accounts.create("ann", "ann", "pw");
  await store.close();
  await assert.rejects(source[Symbol.asyncDispose](), /changed while it was read/);
});
