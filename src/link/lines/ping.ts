import * as errors from "../../protocol/numerics/errors.ts";
import {
  findActor,
  findNamed,
  findServer,
  isLocal,
  nameOf,
  serverOf,
  sourceOf,
  thisServer,
} from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { linkCommand } from "../command.ts";
import { reply } from "./replies.ts";

/** `<token> [<server that is to answer>]` */
export const ping = linkCommand({
  name: "PING",
  from: "anyone",
  params: { min: 1, max: 2 },
  run(context, [token, target]) {
    const { host, link, source, message, network, commit } = context;
    const server = target === undefined ? thisServer(network()) : findServer(network(), target);
    if (!server) return reply(context, errors.noSuchServer(target!));
    if (server.id !== THIS_SERVER) {
      return commit({ kind: "relay", by: source.id, toward: server.id, message });
    }
    const answer = (): void => {
      const asker = findActor(network(), source.id);
      if (!asker) return;
      link.send({ source: server.name, command: "PONG", params: [nameOf(asker), token] });
    };
    // The user's server takes the PONG for the end of the replies to what they asked before.
    if (source.kind === "user") host.afterAnswers(source, answer);
    else answer();
  },
});

/** `<who asked> <token>` */
export const pong = linkCommand({
  name: "PONG",
  from: "anyone",
  params: { min: 1, max: 2 },
  run({ host, source, message, network, commit }, [name, token]) {
    const asker = findNamed(network(), name);
    if (!asker || token === undefined) return;
    if (asker.kind === "user" && isLocal(asker)) {
      const params = [nameOf(source), token];
      return host.tell(asker, { source: sourceOf(source), command: "PONG", params });
    }
    commit({ kind: "relay", by: source.id, toward: serverOf(network(), asker).id, message });
  },
});
