import type { ByteString } from "../../protocol/bytes.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import { pack } from "../../protocol/lists.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { describePrivilege } from "../../protocol/privileges.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";

const INDEX_WIDTH = 70;

export const help = command({
  name: "HELP",
  params: { min: 0, max: 1 },
  penalty: 2,
  help: "HELP [<command>]\nExplain a command, or list them all, in NOTICEs.",
  run(context, [subject = ""]) {
    const lines = helpOn(context, subject) ?? [`No help for "${subject}" found!`];
    // An empty NOTICE would be dropped by many clients.
    return context.stream(lines.map((line) => replies.notice(line || " ")));
  },
});

export const helpop = command({
  name: "HELPOP",
  params: { min: 0, max: 1 },
  penalty: 2,
  help: "HELPOP [<command>]\nLike HELP, in the numerics 704 to 706.",
  run(context, [given = ""]) {
    const [first, ...rest] = helpOn(context, given) ?? [];
    const subject = upperCase(given) || "*";
    if (first === undefined) return context.reply(errors.helpNotFound(given));
    return context.stream([
      replies.helpStart(subject, first),
      ...rest.map((line) => replies.helpText(subject, line)),
      replies.endOfHelp(subject),
    ]);
  },
});

/** HelpFile comes first, and the command table fills its gaps. */
function helpOn({ ircd, config }: Context, subject: ByteString): readonly ByteString[] | undefined {
  const topic = upperCase(subject);
  const fromFile = config.helpTopics.get(topic);
  if (fromFile?.length) return fromFile;
  if (topic === "" || topic === "COMMANDS") {
    const index = pack([...ircd.commands.keys()].sort(), INDEX_WIDTH);
    return ["HELP <command> explains each of these:", ...index];
  }
  const known = ircd.commands.get(topic);
  return known &&
    [...known.help.split("\n"), ...known.privilege ? [describePrivilege(known.privilege)] : []];
}
