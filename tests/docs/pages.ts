import { readdirSync, readFileSync } from "node:fs";

export const ROOT = new URL("../../", import.meta.url);

/** The pages of the manual, relative to the project's root. */
export const MANUAL = readdirSync(new URL("docs/", ROOT))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

export const PAGES = ["README.md", ...MANUAL, "tests/interop/dialogues/README.md"];

export const read = (page) => readFileSync(new URL(page, ROOT), "utf8");
