import { VERSION } from "../protocol/version.ts";
import { parseCommandLine, usage, UsageError } from "./command_line.ts";
import { detach, launcherPid } from "./detach.ts";
import { currentInvocation } from "./invocation.ts";
import { runDaemon } from "./run_daemon.ts";
import { runSubcommand, subcommandUsage } from "./subcommands.ts";

/** Does what the arguments ask, and gives the exit status. */
export async function runCommandLine(args: readonly string[]): Promise<number> {
  const invocation = await currentInvocation();
  const { name } = invocation;
  // Past a file size limit a write should fail, as on a full disk. The signal would end the process.
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGXFSZ", () => {});
  try {
    if (await runSubcommand(args, name)) return 0;
    const flags = parseCommandLine(args);
    if (flags.help || flags.version) {
      console.log(flags.help ? `${usage(name)}\n\n${subcommandUsage(name)}` : `denircd ${VERSION}`);
      return 0;
    }
    if (flags.configtest) {
      const { testConfig } = await import("./test_config.ts");
      const { text, status } = await testConfig(flags.config, flags.strict, name);
      console.log(text.trimEnd());
      return status;
    }
    const detaches = flags.daemon || (name === "ngircd" && !flags.nodaemon);
    if (detaches && launcherPid() === undefined) return await detach(invocation);
    return await runDaemon(flags, invocation);
  } catch (error) {
    console.error(`${name}: ${(error as Error).message}`);
    if (!(error instanceof UsageError)) return 1;
    console.error(`Try "${name} --help".`);
    return 2;
  }
}
