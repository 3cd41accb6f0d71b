import { cpus, totalmem } from "node:os";
import type { Programs } from "./programs.ts";

/** The hardware, and the version of each program, in one sentence. */
export async function describeSetup(programs: Programs): Promise<string> {
  const versions = [`Deno ${Deno.version.deno}`];
  for (const [name, { command: [path] }] of programs) {
    if (name === "floor") continue;
    const { stdout } = await new Deno.Command(path, { args: ["--version"] }).output();
    const version = /\d+(\.\d+)+/.exec(new TextDecoder().decode(stdout))?.[0];
    versions.push(`${name} ${version ?? "of unknown version"}`);
  }
  const hardware = `${cpus().length} cores of ${cpus()[0]?.model.trim()}`;
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const kernel = `Linux ${/^\d+\.\d+/.exec(Deno.osRelease())?.[0]} on ${Deno.build.arch}`;
  return `${hardware}, ${memory}, ${kernel}; ${versions.join(", ")}`;
}
