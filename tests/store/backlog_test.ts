import assert from "node:assert/strict";
import { Backlog, ENTRIES_PER_WRITE } from "../../src/store/backlog.ts";
import { entry } from "./support.ts";

Deno.test("entries gather, but a full batch doesn't wait for the timer", async () => {
  let writes = 0;
  const backlog = new Backlog({ write: () => Promise.resolve(writes++) }, console);
  for (let n = 1; n < ENTRIES_PER_WRITE; n++) backlog.add(entry(`m${n}`, n));
  await Promise.resolve();
  assert.equal(writes, 0);
  backlog.add(entry("last", ENTRIES_PER_WRITE));
  await Promise.resolve();
  assert.equal(writes, 1);
  await backlog.close();
  assert.deepEqual([writes, backlog.size], [1, 0]);
});
