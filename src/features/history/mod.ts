// Only the definitions: the code behind them is loaded when history is turned on.

import { type Command, command } from "../../commands/command.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import * as errors from "../../protocol/numerics/errors.ts";

type Name = "CHATHISTORY" | "MARKREAD" | "REDACT";

export const HISTORY_COMMANDS = [
  historyCommand(
    "CHATHISTORY",
    "CHATHISTORY LATEST | BEFORE | AFTER | AROUND <target> <point> <limit>\n" +
      "CHATHISTORY BETWEEN <target> <point> <point> <limit>\n" +
      "CHATHISTORY TARGETS <point> <point> <limit>\n" +
      "Fetch earlier messages of a channel that you are in, or between your account and a nick.\n" +
      "A point is msgid=<id> or timestamp=2030-01-31T12:00:00.000Z; LATEST also takes *.\n" +
      "TARGETS lists the conversations whose latest message lies between two timestamps.",
  ),
  historyCommand(
    "MARKREAD",
    "MARKREAD <target> [timestamp=<time>]\n" +
      "Show or advance how far you have read. All connections of an account share its markers.",
  ),
  historyCommand(
    "REDACT",
    "REDACT <target> <msgid> [<reason>]\n" +
      "Erase a message of your own or, from half-operator up, anyone's in the channel.",
  ),
];

/** They count their parameters themselves, as their specifications have replies of their own. */
function historyCommand(name: Name, help: ByteString): Command {
  return command({
    name,
    params: { min: 0, max: Infinity },
    help,
    run(context, params) {
      const { history } = context.ircd;
      return history
        ? history.run[name](context, params)
        : context.reply(errors.unknownCommand(name));
    },
  });
}
