import { upperCase } from "../../protocol/fold_case.ts";
import { isWord } from "../../protocol/format_message.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { linkCommand } from "../command.ts";
import { routesOf } from "../routes.ts";
import { ignore, runCommand } from "../run_command.ts";
import { SUBCOMMANDS } from "./subcommands.ts";

/**
 * ENCAP. It is passed on whether or not it is understood, so that new subcommands cross older hubs.
 */
export const encap = linkCommand({
  name: "ENCAP",
  from: "anyone",
  params: { min: 2, max: Infinity },
  run(context, [destination, subcommand, ...params]) {
    const { source, network, commit } = context;
    if (!isWord(subcommand)) return ignore(context, "invalid subcommand");
    commit({ kind: "encap", by: source.id, destination, subcommand, params });
    const known = SUBCOMMANDS.get(upperCase(subcommand));
    if (known && routesOf(network(), destination).has(THIS_SERVER)) {
      runCommand(context, known, params);
    }
  },
});
