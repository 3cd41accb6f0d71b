import { PROJECT_ROOT } from "../compile.ts";

/** Runs a program in the project's root, and gives what it prints. Its complaints are shown. */
export async function run(program: string, ...args: string[]): Promise<string> {
  const { success, stdout } = await new Deno.Command(program, {
    cwd: PROJECT_ROOT,
    args,
    stderr: "inherit",
  }).output();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed`);
  return new TextDecoder().decode(stdout);
}
