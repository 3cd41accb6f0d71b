import { join } from "node:path";
import { compile, PROJECT_ROOT, sourcePaths } from "../../../scripts/compile.ts";

const FOLDER = join(PROJECT_ROOT, "dist", "interop");
const OTHER_INPUTS = [
  "main.ts",
  "deno.json",
  "deno.lock",
  "scripts/compile.ts",
  "scripts/bundle_server.ts",
];

/** The path of the compiled denircd. It is built again only when a source file is newer. */
export async function executable(): Promise<string> {
  const path = join(FOLDER, "denircd");
  await Deno.mkdir(FOLDER, { recursive: true });
  using lock = await Deno.open(join(FOLDER, "lock"), { create: true, write: true });
  await lock.lock(true);
  const built = await Deno.stat(path).then(({ mtime }) => mtime!, () => new Date(0));
  const inputs = [...sourcePaths(), ...OTHER_INPUTS.map((name) => join(PROJECT_ROOT, name))];
  if (inputs.some((input) => Deno.statSync(input).mtime! >= built)) await compile(path);
  return path;
}
