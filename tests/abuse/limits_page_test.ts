import assert from "node:assert/strict";
import { LIMITS } from "../../src/protocol/limits.ts";

Deno.test("docs/limits.md states each of the protocol's limits", async () => {
  const template = new URL("../../scripts/references/limits.ts", import.meta.url);
  const stated = new Set((await Deno.readTextFile(template)).match(/(?<=LIMITS\.)\w+/g));
  assert.deepEqual(Object.keys(LIMITS).filter((name) => !stated.has(name)), []);
});
