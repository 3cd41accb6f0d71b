import assert from "node:assert/strict";
import { basename } from "node:path";
import { fuzzTests } from "../../scripts/soak/fuzz.ts";
import { memoryTrend } from "../../scripts/soak/memory_trend.ts";
import { RECOMMENDED } from "../../scripts/soak/raid.ts";
import { read } from "../docs/pages.ts";

Deno.test("memory is flat despite warming up and collections, but not with a leak", () => {
  const isFlat = (at) => memoryTrend(Array.from({ length: 600 }, (_, second) => at(second))).flat;
  assert.equal(isFlat((second) => 50 + Math.min(second, 250) + second % 30), true);
  assert.equal(isFlat((second) => 100 + second / 10 + second % 30), false);
});

Deno.test("the soak finds the fuzz tests, and those that share a suite", () => {
  const names = fuzzTests().map((path) => basename(path));
  for (const name of ["proxy_test.ts", "sqlite_test.ts"]) assert.ok(names.includes(name), name);
  assert.ok(!names.includes("postgres_store_test.ts"));
});

Deno.test("the raid has the settings that the manual recommends", () => {
  const manual = read("docs/moderation.md");
  assert(manual.includes(`\`\`\`ini\n${RECOMMENDED.settings}\`\`\``));
  assert(manual.includes(`MODE #chat ${RECOMMENDED.channelModes}\n`));
});
