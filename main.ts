import { runCommandLine } from "./src/daemon/process/run_command_line.ts";

Deno.exit(await runCommandLine(Deno.args));
