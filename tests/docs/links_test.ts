import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { MANUAL, PAGES, read, ROOT } from "./pages.ts";

const proseOf = (markdown) => markdown.replace(/^ *```[^]*?^ *```/gm, "");

function linksOf(markdown) {
  const prose = proseOf(markdown).replace(/`[^`]*`/g, "code");
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target);
}

/** The anchors that GitHub gives to headings. */
function anchorsOf(markdown) {
  return [...proseOf(markdown).matchAll(/^#+ (.+)$/gm)]
    .map(([, heading]) => "#" + heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

function isBroken(target, page) {
  const url = new URL(target, new URL(page, ROOT));
  if (url.protocol !== "file:") return false;
  return !existsSync(url) || (url.hash !== "" && !anchorsOf(read(url)).includes(url.hash));
}

Deno.test("a missing file and a missing heading both count as broken", () => {
  const links = linksOf(
    "[a](gone.md) [`b`](docs/limits.md#gone) [c](#gone) [d](#denircd) `[e](f)`",
  );
  assert.deepEqual(
    links.filter((target) => isBroken(target, "README.md")),
    ["gone.md", "docs/limits.md#gone", "#gone"],
  );
});

for (const page of PAGES) {
  Deno.test(`the links of ${page} lead to files and headings`, () => {
    assert.deepEqual(linksOf(read(page)).filter((target) => isBroken(target, page)), []);
  });
}

Deno.test("the README links to every page", () => {
  const links = linksOf(read("README.md"));
  assert.deepEqual(MANUAL.filter((page) => !links.includes(page)), []);
});
