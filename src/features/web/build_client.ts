import { createHash } from "node:crypto";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCE = fileURLToPath(new URL("../../client/", import.meta.url));

const BUNDLE_FLAGS = [
  "--quiet",
  "--platform=browser",
  "--minify",
  // Deno doesn't look for its configuration below a node_modules folder, where npm installs this.
  `--config=${join(SOURCE, "..", "..", "deno.json")}`,
  // Fetches only the libraries that the client imports.
  "--unstable-npm-lazy-caching",
];

/** Where `deno task compile` leaves the built client, and where the executable finds it within. */
export const BUILT_CLIENT = fileURLToPath(new URL("../../../dist/client/", import.meta.url));

/** The files of the web client, by name. */
type ClientFiles = Map<string, Uint8Array>;

/** The files of a folder that has no subfolders. */
export async function readFolder(folder: string): Promise<ClientFiles> {
  const files: ClientFiles = new Map();
  for await (const { name } of Deno.readDir(folder)) {
    files.set(name, await Deno.readFile(join(folder, name)));
  }
  return files;
}

/** A short digest, which changes when the content does. */
export function fingerprint(content: Uint8Array): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}

/**
 * Builds src/client/: the files of public/ as they are, and the bundles of the page's script, its
 * style sheet and the service worker. The first two get their fingerprint into their names, so that
 * browsers may keep them for good. The service worker's address must never change.
 */
export async function buildClient(): Promise<ClientFiles> {
  // One bundle goes first, because several that fetch esbuild at once overwrite each other's copy.
  const style = await bundle("style.css");
  const [files, script, worker] = await Promise.all([
    readFolder(join(SOURCE, "public")),
    bundle("main.tsx"),
    bundle(join("service_worker", "main.ts"), "--format=iife"),
  ]);
  let page = new TextDecoder().decode(files.get("index.html"));
  for (const [name, content] of [["app.js", script], ["app.css", style]] as const) {
    const unique = name.replace(".", `.${fingerprint(content)}.`);
    files.set(unique, content);
    page = page.replaceAll(`"${name}"`, `"${unique}"`);
  }
  return files.set("index.html", new TextEncoder().encode(page)).set("service_worker.js", worker);
}

/** The first use of `deno bundle` fetches esbuild from npm's registry, as for any other package. */
async function bundle(entry: string, ...flags: string[]): Promise<Uint8Array> {
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    cwd: SOURCE,
    args: ["bundle", ...BUNDLE_FLAGS, ...flags, entry],
    env: { NO_COLOR: "1" },
  }).output();
  if (success) return stdout;
  throw new Error(`deno bundle failed on ${entry}: ${new TextDecoder().decode(stderr).trim()}`);
}
