/**
 * Fills Deno's cache with all that denircd needs to run from its source, so that no later start or
 * reload needs the network. The installs with npm and with Deno run it once.
 */
// Deno fetches the libraries of every module that this one can reach, dynamic imports included.
import "../src/cli/run_command_line.ts";
import { buildClient } from "../src/features/web/build_client.ts";

// This fetches the bundler and the web client's libraries.
await buildClient();
