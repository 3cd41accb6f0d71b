import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { buildClient } from "../../src/features/web/build_client.ts";

Deno.test("all files of the web client together are at most 100 KB, compressed", async () => {
  const sizes = [...(await buildClient()).values()].map((content) => gzipSync(content).length);
  const total = sizes.reduce((sum, size) => sum + size);
  assert(total <= 100_000, `${total} bytes`);
});
