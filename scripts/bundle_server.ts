/**
 * Joins the server's modules for the executable. The runtime takes time and memory for each module
 * that it loads, and a plain start has several hundred. Here they become one, and what is imported
 * later stays in files of its own. Libraries are left as they are.
 */
import { decode, encode } from "@jridgewell/sourcemap-codec";
import { dirname, isAbsolute, join, relative } from "node:path";
import type { Plugin } from "rolldown";

const ENTRY = join(import.meta.dirname!, "../main.ts");

/** Writes the bundle and its source maps into `folder`, and gives the path of its main module. */
export async function bundleServer(folder: string): Promise<string> {
  // A native library, which the scripts that only import this one should not need.
  const { rolldown } = await import("rolldown");
  await using bundle = await rolldown({
    input: ENTRY,
    external: (specifier) => !specifier.startsWith(".") && !isAbsolute(specifier),
    experimental: { importDefer: true },
    preserveEntrySignatures: false,
    plugins: [keepModulePaths(folder)],
    // A warning means that the bundle may not behave as the source does.
    onLog: (level, log, handle) => handle(level === "warn" ? "error" : level, log),
    checks: { pluginTimings: false },
  });
  const { output } = await bundle.write({
    dir: folder,
    cleanDir: true,
    chunkFileNames: "[name].js",
    // main.ts stays apart: it awaits the daemon's end, so a file that imported it would never load.
    codeSplitting: {
      groups: [{ name: "start", tags: ["$initial"], test: (path) => path !== ENTRY }],
    },
    comments: false,
    // Only white space goes, so stack traces keep their names. One character outside ASCII would
    // have the runtime hold a copy of the whole file, at two bytes a character.
    minify: {
      compress: false,
      mangle: false,
      codegen: { removeWhitespace: true, asciiOnly: true },
    },
    sourcemap: true,
    sourcemapExcludeSources: true,
  });
  for (const { fileName } of output) {
    if (fileName.endsWith(".map")) await dropColumns(join(folder, fileName));
  }
  return join(folder, "main.js");
}

/**
 * Leaves a source map one entry for each line of source. The runtime decodes the whole map when it
 * loads the module, and an entry for each word would cost a plain start 2 MiB.
 */
async function dropColumns(path: string): Promise<void> {
  const map = JSON.parse(await Deno.readTextFile(path));
  const mappings = decode(map.mappings).map((entries) =>
    entries.filter(([, file, line], index) => {
      const [, fileBefore, lineBefore] = entries[index - 1] ?? [];
      return file !== fileBefore || line !== lineBefore;
    }).map((entry) => entry.slice(0, 4) as typeof entry)
  );
  await Deno.writeTextFile(path, JSON.stringify({ ...map, names: [], mappings: encode(mappings) }));
}

/** Has `import.meta` name a module's place in src/, from where it finds workers and other files. */
function keepModulePaths(folder: string): Plugin {
  return {
    name: "keep-module-paths",
    transform: {
      filter: { code: "import.meta." },
      handler(code, path) {
        const fromBundle = (to: string) => relative(folder, to).replaceAll("\\", "/");
        return {
          code: code
            .replaceAll("import.meta.url", `new URL("${fromBundle(path)}", import.meta.url).href`)
            .replaceAll(
              "import.meta.dirname",
              `(import.meta.dirname + "/${fromBundle(dirname(path))}")`,
            ),
          // No line moves.
          map: null,
        };
      },
    },
  };
}
