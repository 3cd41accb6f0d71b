import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";

const ROWS = [
  ["protocol"],
  ["log"],
  ["config"],
  ["state"],
  ["rules"],
  ["net", "host"],
  ["store"],
  ["delivery"],
  ["sessions", "link"],
  ["commands"],
  ["features"],
  ["daemon"],
  ["cli"],
  ["client"],
];

const source = join(import.meta.dirname, "..", "src");
const folderOf = (path) => path.split(sep)[0];
const rowOf = (path) => ROWS.findIndex((row) => row.includes(folderOf(path)));

const MAX_RING = 4;

/** For each file, the files that it imports: for values or for types, at once or later. */
const imports = new Map(
  readdirSync(source, { recursive: true }).filter((file) => /\.tsx?$/.test(file)).map((file) => {
    const found = Deno.readTextFileSync(join(source, file)).matchAll(
      /(?:from |import[ (])"(\.[^"]+)"/g,
    );
    return [file, [...found].map(([, specifier]) => join(dirname(file), specifier))];
  }),
);

function importsThat(breaches) {
  assert(imports.size > 100);
  return [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => breaches(file, target)).map((target) => `${file} imports ${target}`)
  );
}

function reachableFrom(file) {
  const found = new Set([file]);
  for (const next of found) imports.get(next)?.forEach((target) => found.add(target));
  return found;
}

Deno.test("a folder imports only from rows above its own", () => {
  for (const file of imports.keys()) assert(rowOf(file) >= 0, `${file} is in no row`);
  const breaches = importsThat((file, target) =>
    folderOf(target) !== folderOf(file) && rowOf(target) >= rowOf(file)
  );
  assert.deepEqual(breaches, []);
});

Deno.test("the web client imports only protocol/", () => {
  const breaches = importsThat((file, target) =>
    folderOf(file) === "client" && !["client", "protocol"].includes(folderOf(target))
  );
  assert.deepEqual(breaches, []);
});

Deno.test("no feature imports another", () => {
  const featureOf = (path) => folderOf(path) === "features" && path.split(sep)[1];
  const breaches = importsThat((file, target) =>
    featureOf(file) && featureOf(target) && featureOf(file) !== featureOf(target)
  );
  assert.deepEqual(breaches, []);
});

Deno.test("only the list of features names a feature", () => {
  const list = join("daemon", "features.ts");
  const breaches = importsThat((file, target) =>
    folderOf(target) === "features" && folderOf(file) !== "features" && file !== list
  );
  assert.deepEqual(breaches, []);
});

Deno.test(`no more than ${MAX_RING} files import each other in a ring`, () => {
  const reach = new Map(imports.keys().map((file) => [file, reachableFrom(file)]));
  const rings = reach.entries()
    .map(([file, reached]) => [...reached].filter((other) => reach.get(other)?.has(file)).sort())
    .filter((ring) => ring.length > MAX_RING).map((ring) => ring.join(", "));
  assert.deepEqual([...new Set(rings)], []);
});
