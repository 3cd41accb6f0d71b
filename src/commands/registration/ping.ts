import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { readsProfiles } from "../../protocol/capabilities.ts";
import { findServer } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { earlyCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { askServer } from "../run_query.ts";
import { completeRegistration } from "./complete_registration.ts";

export const ping = earlyCommand({
  name: "PING",
  params: { min: 0, max: Infinity },
  help: "PING <token> [<server>]\nAsk a server to send the token back in a PONG.\n" +
    "A client that is still connecting gets 451 instead, unless it has a metadata capability.",
  run(context, [token, target]) {
    const { config, network, reply, send, session, user } = context;
    // Only a client that may set metadata while it connects can also wait for the answers by PING.
    const talksEarly = readsProfiles(session.capabilities);
    if (!user && !(talksEarly && target === undefined)) return reply(errors.notRegistered());
    if (token === undefined) return reply(errors.noOrigin());
    const { name } = config.global;
    const server = findServer(network(), target ?? name);
    if (!server) return reply(errors.noSuchServer(target ?? name));
    if (server.id === THIS_SERVER) {
      return send({ source: name, command: "PONG", params: [name, token] });
    }
    askServer(context as Context, server, { command: "PING", params: [token, server.name] });
  },
});

export const pong = earlyCommand({
  name: "PONG",
  params: { min: 0, max: 2 },
  help: "PONG <token>\nAnswer a PING.",
  run(context, [token]) {
    const { session, user, reply } = context;
    const { registration } = session;
    if (token === undefined) return user && reply(errors.noOrigin());
    if (typeof registration?.authPing !== "string") return;
    if (token !== registration.authPing) {
      return reply(replies.notice(`To connect, type /QUOTE PONG ${registration.authPing}`));
    }
    registration.authPing = true;
    return completeRegistration(context);
  },
});
