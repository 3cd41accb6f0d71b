import { dirname, join } from "node:path";
import { PROJECT_ROOT, sourcePaths } from "../compile.ts";

const LONGEST_MS = 30 * 60_000;

/** The test files that take their runs from `fuzzRuns`, themselves or through a shared suite. */
export function fuzzTests(): string[] {
  const tests = join(PROJECT_ROOT, "tests");
  return sourcePaths(tests)
    .filter((path) => path.endsWith("_test.ts") && dirname(path) !== join(tests, "interop"))
    .filter(fuzzes);
}

function fuzzes(path: string): boolean {
  const text = Deno.readTextFileSync(path);
  const suites = text.matchAll(/ from "(\.[\w./]+_suite\.ts)"/g);
  return text.includes("fuzzRuns(") || suites.some(([, it]) => fuzzes(join(dirname(path), it!)));
}

/** Runs them `factor` times as long as usual, on a new seed. The environment overrides both. */
export async function fuzz(factor: number, tell: (news: string) => void): Promise<void> {
  const env = {
    FUZZ_FACTOR: Deno.env.get("FUZZ_FACTOR") || String(factor),
    FUZZ_SEED: Deno.env.get("FUZZ_SEED") || String(Math.floor(Math.random() * 2 ** 31)),
  };
  const settings = `FUZZ_FACTOR=${env.FUZZ_FACTOR} FUZZ_SEED=${env.FUZZ_SEED}`;
  tell(`Fuzzing with ${settings}`);
  const { success, signal } = await new Deno.Command(Deno.execPath(), {
    args: ["test", "-A", "--no-check", "--parallel", "--reporter=dot", ...fuzzTests()],
    cwd: PROJECT_ROOT,
    env,
    signal: AbortSignal.timeout(LONGEST_MS),
  }).spawn().status;
  if (!success) {
    throw new Error(`The fuzz tests ${signal ? "were cut off" : "failed"}: ${settings}`);
  }
}
