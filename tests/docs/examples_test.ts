import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { load } from "../config/files.ts";
import { PAGES, read, ROOT } from "./pages.ts";

const found = (pattern) =>
  PAGES.flatMap((page) => [...read(page).matchAll(pattern)].map(([, text]) => text));

function assertAll(items, holds) {
  assert.notEqual(items.length, 0);
  assert.deepEqual(items.filter((item) => !holds(item)), []);
}

Deno.test("the tasks that the manual names exist", () => {
  const { tasks } = JSON.parse(read("deno.json"));
  assertAll(found(/deno\S*\stask\s([a-z:]+)/g), (task) => task in tasks);
});

Deno.test("the project's files that the manual names exist", () => {
  const paths = found(/`((?:conf|scripts|src|tests)\/[\w./]*)`/g);
  assertAll(paths, (path) => existsSync(new URL(path, ROOT)));
});

Deno.test("the manual's configurations hold only real sections and keys", async () => {
  const isJail = (example) => example.startsWith("[denircd]");
  const examples = found(/^```ini\n([^]*?)^```/gm).filter((example) => !isJail(example));
  assert.notEqual(examples.length, 0);
  for (const example of examples) {
    const { notes } = await load(example.replaceAll("= /", "= $DIR/"));
    assert.deepEqual(notes.filter((note) => /Unknown|Expected|IGNORED/.test(note)), [], example);
  }
});

Deno.test("each form of a command is shown as syntax, and not as part of its description", () => {
  const page = read("docs/commands.md");
  assert.match(page, /^ {4}METADATA \* SUB <key>.*\n\nRead and set keys/m);
  assert.match(page, /^ {4}FILTER LIST\n\n/m);
});
