import { HISTORY_COMMANDS } from "../features/history/mod.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { ACCOUNT_COMMANDS } from "./accounts/mod.ts";
import { CHANNEL_COMMANDS } from "./channels/mod.ts";
import type { Command } from "./command.ts";
import { LINKING_COMMANDS } from "./linking/mod.ts";
import { MESSAGE_COMMANDS } from "./messages/mod.ts";
import { mode } from "./modes/mode.ts";
import { OPERATOR_COMMANDS } from "./operators/mod.ts";
import { QUERY_COMMANDS } from "./queries/mod.ts";
import { REGISTRATION_COMMANDS } from "./registration/mod.ts";

/** Every command of clients, under the headings of the reference. */
export const COMMAND_GROUPS: Readonly<Record<string, readonly Command[]>> = {
  "Connection": REGISTRATION_COMMANDS,
  "Accounts": ACCOUNT_COMMANDS,
  "Messages": MESSAGE_COMMANDS,
  "History": HISTORY_COMMANDS,
  "Channels and modes": [...CHANNEL_COMMANDS, mode],
  "Queries": QUERY_COMMANDS,
  "Operators": OPERATOR_COMMANDS,
  "Links and services": LINKING_COMMANDS,
};

export const COMMANDS: ReadonlyMap<ByteString, Command> = new Map(
  Object.values(COMMAND_GROUPS).flat().map((command) => [command.name, command]),
);
