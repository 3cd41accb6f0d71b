import type { ByteString } from "../protocol/bytes.ts";
import * as errors from "../protocol/numerics/errors.ts";
import { ACCOUNT_COMMANDS } from "./accounts/mod.ts";
import { CHANNEL_COMMANDS } from "./channels/mod.ts";
import type { Command, Result } from "./command.ts";
import type { Context } from "./context.ts";
import type { Feature } from "./feature.ts";
import { LINKING_COMMANDS } from "./linking/mod.ts";
import { MESSAGE_COMMANDS } from "./messages/mod.ts";
import { mode } from "./modes/mode.ts";
import { OPERATOR_COMMANDS } from "./operators/mod.ts";
import { QUERY_COMMANDS } from "./queries/mod.ts";
import { REGISTRATION_COMMANDS } from "./registration/mod.ts";

/** The commands of the core, under the headings of the manual. */
const CORE_GROUPS: CommandGroups = {
  "Connection": REGISTRATION_COMMANDS,
  "Accounts": ACCOUNT_COMMANDS,
  "Messages": MESSAGE_COMMANDS,
  "Channels and modes": [...CHANNEL_COMMANDS, mode],
  "Queries": QUERY_COMMANDS,
  "Operators": OPERATOR_COMMANDS,
  "Links and services": LINKING_COMMANDS,
};

type CommandGroups = Readonly<Record<string, readonly Command[]>>;

/** Every command of clients, by heading: those of the core, and then those of each feature. */
export function commandGroups(features: readonly Feature[]): CommandGroups {
  const groups = { ...CORE_GROUPS };
  for (const feature of features) {
    if (feature.commands) {
      groups[feature.name] = feature.commands.map((it) => onlyWhileOn(feature, it));
    }
  }
  return groups;
}

/** Every command of clients, by name. */
export function commandTable(features: readonly Feature[]): ReadonlyMap<ByteString, Command> {
  return new Map(Object.values(commandGroups(features)).flat().map((it) => [it.name, it]));
}

function onlyWhileOn(feature: Feature, command: Command): Command {
  const run = (context: Context, params: readonly ByteString[]): Result => {
    const { ircd, config, network, session, reply } = context;
    if (!feature.isOn(config)) return reply(errors.unknownCommand(command.name));
    const starting = feature.demand && ircd.features.startNow(feature);
    if (!starting) return command.run(context, params);
    return starting.then(() => {
      if (session.closed) return;
      if (session.registration) return command.run(context, params);
      const user = session.userIn(network());
      if (user) return command.run({ ...context, user }, params);
    });
  };
  return { ...command, run } as Command;
}
