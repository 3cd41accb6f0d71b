import assert from "node:assert/strict";
import { renderReferences } from "../../scripts/render_references.ts";

Deno.test("the reference pages equal the tables that they come from", async () => {
  const pages = await renderReferences();
  assert.ok(pages.some(({ url }) => url.pathname.endsWith("docs/options.md")));
  for (const { url, text } of pages) {
    assert.ok(await Deno.readTextFile(url) === text, `${url} is stale: run "deno task docs"`);
  }
});
