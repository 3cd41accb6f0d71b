import * as errors from "../../protocol/numerics/errors.ts";
import { refuse } from "../../sessions/refuse.ts";
import { earlyCommand } from "../command.ts";

export const capab = earlyCommand({
  name: "CAPAB",
  params: { min: 1, max: Infinity },
  help: "CAPAB <tokens>\nSent by a server between PASS and SERVER: the extensions that it knows.",
  run({ session: { registration }, reply }, tokens) {
    if (!registration) return reply(errors.alreadyRegistered());
    registration.capab = tokens;
  },
});

export const server = earlyCommand({
  name: "SERVER",
  params: { min: 2, max: 4 },
  help: "SERVER <name> [<hops> [<token>]] <info>\nSent by a server after PASS, to start a link.",
  run({ ircd, session, reply }, params) {
    const { registration } = session;
    if (!registration || (registration.nick ?? registration.userLine) !== undefined) {
      return reply(errors.alreadyRegistered());
    }
    if (!ircd.links) {
      return refuse(ircd, session, "no server is configured", "Server not configured here");
    }
    const { pass = [], capab } = registration;
    session.closed = true;
    ircd.sessions.remove(session);
    // It ends with the link, and the session reads nothing more after it.
    return ircd.links.accept(session.connection, { pass, capab, server: params });
  },
});
