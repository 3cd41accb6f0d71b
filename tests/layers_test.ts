import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";

const ROWS = [
  ["protocol"],
  ["log"],
  ["config"],
  ["state"],
  ["rules"],
  ["net", "host", "store"],
  ["delivery"],
  ["commands", "link"],
  ["daemon"],
];

const source = join(import.meta.dirname, "..", "src");
const folderOf = (path) => path.split(sep)[0];
const rowOf = (path) => ROWS.findIndex((row) => row.includes(folderOf(path)));

Deno.test("a folder imports only from rows above its own", () => {
  const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const breaches = files.flatMap((file) => {
    assert(rowOf(file) >= 0, `${file} is in no row`);
    const text = Deno.readTextFileSync(join(source, file));
    return [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, specifier]) => join(dirname(file), specifier))
      .filter((target) => folderOf(target) !== folderOf(file) && rowOf(target) >= rowOf(file))
      .map((target) => `${file} imports ${target}`);
  });
  assert(files.length > 100);
  assert.deepEqual(breaches, []);
});
