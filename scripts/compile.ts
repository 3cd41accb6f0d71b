/** `deno task compile [--target TRIPLE] [--output FILE]` builds the executable, dist/denircd. */
// Fetches the package, for `packageTests` to find.
import "@prometheus-io/client";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { buildClient, BUILT_CLIENT } from "../src/features/web/build_client.ts";
import { bundleServer } from "./bundle_server.ts";

export const PROJECT_ROOT = join(import.meta.dirname!, "..");

const BUNDLED_SERVER = join(PROJECT_ROOT, "dist", "server");

export const V8_FLAGS = [
  // A small nursery trades some CPU time under load for less memory.
  "--max-semi-space-size=2",
  // By default garbage may grow to several times the live heap before it is collected.
  "--heap-growing-percent=30",
  // While V8 has a task waiting, the runtime seldom looks at the sockets, and a full collection
  // queues one task after another. Without them it marks on other threads, and as memory is taken.
  "--no-incremental-marking-task",
  // A nursery this small is collected sooner than other threads can be woken to help.
  "--no-parallel-scavenge",
];

/** Every file and folder under src/. */
export function sourcePaths(folder = join(PROJECT_ROOT, "src")): string[] {
  const below = [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? sourcePaths(join(folder, name)) : join(folder, name)
  );
  return [folder, ...below];
}

/**
 * The test folders of the npm packages. The compiler parses any file without an extension as a
 * script, and a long list of numbers among the tests of `bintrees` overflows its stack.
 */
async function packageTests(): Promise<string[]> {
  const { success, stdout } = await new Deno.Command(Deno.execPath(), {
    cwd: PROJECT_ROOT,
    args: ["info", "--quiet", "--json", "main.ts"],
    stderr: "inherit",
  }).output();
  if (!success) throw new Error("deno info could not list the npm packages");
  const { npmPackages } = JSON.parse(new TextDecoder().decode(stdout));
  return Object.values<{ localPath?: string }>(npmPackages)
    .flatMap(({ localPath }) => localPath ? join(localPath, "test") : []);
}

/** Leaves the built web client where the executable expects it. */
async function writeClient(): Promise<void> {
  const files = await buildClient();
  rmSync(BUILT_CLIENT, { recursive: true, force: true });
  await Deno.mkdir(BUILT_CLIENT, { recursive: true });
  for (const [name, content] of files) await Deno.writeFile(join(BUILT_CLIENT, name), content);
}

export async function compile(output: string, target?: string): Promise<void> {
  await writeClient();
  const main = await bundleServer(BUNDLED_SERVER);
  // The compiler follows imports, dynamic ones too, but not `new Worker`.
  const workers = sourcePaths().filter((path) => path.endsWith("worker.ts"));
  const { success } = await new Deno.Command(Deno.execPath(), {
    cwd: PROJECT_ROOT,
    args: [
      "compile",
      "--quiet",
      "--allow-all",
      "--no-check",
      "--exclude-unused-npm",
      `--v8-flags=${V8_FLAGS.join(",")}`,
      ...workers.map((path) => `--include=${path}`),
      `--include=${BUILT_CLIENT}`,
      // For its source maps, through which a stack trace names the files and lines of src/.
      `--include=${BUNDLED_SERVER}`,
      ...(await packageTests()).map((path) => `--exclude=${path}`),
      ...(target ? [`--target=${target}`] : []),
      `--output=${output}`,
      main,
    ],
  }).spawn().status;
  if (!success) throw new Error(`deno compile could not build ${output}`);
}

/** Runs a script's work, and ends with one line in place of a stack trace if it fails. */
export async function runScript(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    Deno.exit(1);
  }
}

if (import.meta.main) {
  await runScript(async () => {
    const { values: { target, output } } = parseArgs({
      args: Deno.args,
      options: { target: { type: "string" }, output: { type: "string", default: "dist/denircd" } },
    });
    await compile(output, target);
    console.log(`Built ${output}`);
  });
}
