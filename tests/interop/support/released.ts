import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { PROJECT_ROOT } from "../../../scripts/compile.ts";

/** The release whose data and links must keep working. It wrote format 1 of the store. */
const RELEASED_COMMIT = "cf07ba1";

const FOLDER = join(PROJECT_ROOT, "dist", "released");

/** The command that runs the released daemon. Its source is taken from git history, once. */
export async function releasedCommand(): Promise<string[]> {
  const checkout = join(FOLDER, RELEASED_COMMIT);
  await Deno.mkdir(FOLDER, { recursive: true });
  using lock = await Deno.open(join(FOLDER, "lock"), { create: true, write: true });
  await lock.lock(true);
  if (!existsSync(checkout)) {
    const partial = await Deno.makeTempDir({ dir: FOLDER });
    const paths = ["deno.json", "deno.lock", "main.ts", "src"];
    const options = { cwd: PROJECT_ROOT, maxBuffer: Infinity };
    const archive = execFileSync("git", ["archive", RELEASED_COMMIT, ...paths], options);
    execFileSync("tar", ["x"], { cwd: partial, input: archive });
    await Deno.rename(partial, checkout);
  }
  const config = `--config=${join(checkout, "deno.json")}`;
  return [Deno.execPath(), "run", "--quiet", "--allow-all", config, join(checkout, "main.ts")];
}
