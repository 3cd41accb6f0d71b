import * as errors from "../../protocol/numerics/errors.ts";
import { refuse } from "../../sessions/refuse.ts";
import { type Command, earlyCommand } from "../command.ts";

/** A web page can make a browser post IRC commands to any port. This ends it at its first line. */
function httpMethod(name: string): Command {
  return earlyCommand({
    name,
    params: { min: 0, max: Infinity },
    help: `${name} ...\nCloses an unregistered connection, so that no web page can use this port.`,
    run({ ircd, session, user, reply }) {
      if (user) return reply(errors.notRegistered());
      refuse(ircd, session, "HTTP request", '"Oops, HTTP request received? This is IRC!"');
    },
  });
}

export const get = httpMethod("GET");
export const post = httpMethod("POST");
