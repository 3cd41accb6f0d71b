import * as errors from "../../protocol/numerics/errors.ts";
import { greetsAsInspircd, INSPIRCD_VERSION } from "../../protocol/server_greeting.ts";
import { refuse } from "../../sessions/refuse.ts";
import { earlyCommand } from "../command.ts";

const SERVICES_ONLY = "InspIRCd's protocol is for services only: use Anope's module inspircd20 " +
  "or Atheme's module inspircd";

export const capab = earlyCommand({
  name: "CAPAB",
  params: { min: 1, max: Infinity },
  help: "CAPAB <tokens>\nSent by a server between PASS and SERVER: the extensions that it knows.",
  run({ ircd, session, reply }, tokens) {
    const { registration } = session;
    if (!registration) return reply(errors.alreadyRegistered());
    if (greetsAsInspircd(tokens) && tokens[1] !== INSPIRCD_VERSION) {
      // A real InspIRCd says nothing more until it is answered.
      return refuse(ircd, session, "another version of InspIRCd's protocol", SERVICES_ONLY);
    }
    // InspIRCd's handshake has several CAPAB lines, of which only the first matters here.
    if (!greetsAsInspircd(registration.capab)) registration.capab = tokens;
  },
});

export const server = earlyCommand({
  name: "SERVER",
  params: { min: 2, max: 5 },
  help: "SERVER <name> [<hops> [<token>]] <info>\nSent by a server after PASS, to start a link.",
  run({ ircd, session, reply }, params) {
    const { registration } = session;
    if (params.length > 4 && !greetsAsInspircd(registration?.capab)) {
      return reply(errors.needMoreParams("SERVER"));
    }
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
