import { runCommandLine } from "./src/cli/run_command_line.ts";

Deno.exit(await runCommandLine(Deno.args));
