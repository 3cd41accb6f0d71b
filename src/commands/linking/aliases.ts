import * as errors from "../../protocol/numerics/errors.ts";
import { type Command, command } from "../command.ts";
import { say } from "../messages/say.ts";

const SERVICES = { NickServ: "NS", ChanServ: "CS", MemoServ: "MS", OperServ: "OS" };

export const SERVICE_ALIASES = Object.entries(SERVICES).flatMap(([service, short]) => [
  alias(service.toUpperCase(), service),
  alias(short, service),
]);

/**
 * A command such as NS. It sends an SQUERY, so that a password never reaches a user who has taken
 * the service's nick.
 */
function alias(name: string, service: string): Command {
  return command({
    name,
    params: { min: 0, max: Infinity },
    help: `${name} <text>\nWrite to ${service}. An ordinary user with that nick never gets it.`,
    run(context, words) {
      const text = words.join(" ");
      if (text === "") return context.reply(errors.noTextToSend());
      return say(context, service, { command: "SQUERY", text });
    },
  });
}
