import type { ServiceCommand } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import { ANYONE, serviceCommand } from "../../../commands/services/service.ts";

type Handlers = typeof import("./handlers.ts");

const service = "NickServ";

/** NickServ's commands. `code` gives the functions behind them, which are loaded with the feature. */
export function nickServCommands(code: (context: Context) => Handlers): ServiceCommand[] {
  return [
    serviceCommand({
      service,
      name: "INFO",
      syntax: "[<account>]",
      help: "Describe an account, or your own.",
      who: ANYONE,
      params: { min: 0, max: 1 },
      penalty: 1,
      run: (context, [name]) => code(context).info(context, name),
    }),
  ];
}
