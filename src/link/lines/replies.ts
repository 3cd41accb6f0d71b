import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import {
  findNamed,
  findServer,
  findUser,
  isLocal,
  nameOf,
  serverOf,
  sourceOf,
  thisServer,
} from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { linkCommand, type LinkContext } from "../command.ts";
import { killBehind } from "./collisions.ts";

/** Answers the source of a line, if it is a user: two servers must not trade errors. */
export function reply({ link, source, network }: LinkContext, numeric: Numeric): void {
  if (source.kind === "user") {
    link.send(addressed(thisServer(network()).name, source.nick, numeric));
  }
}

/** Takes another server's reply one step toward the user who asked. */
export function passNumeric(context: LinkContext): void {
  const { host, source, message: { command, params }, network, commit } = context;
  const [nick] = params;
  if (nick === undefined) return;
  const user = findUser(network(), nick);
  if (!user) {
    const refusesNick = command === "432" || command === "433";
    if (refusesNick && !findServer(network(), nick)) endRefusedUser(context, nick);
  } else if (isLocal(user)) {
    host.tell(user, { source: sourceOf(source), command, params });
  } else {
    commit({ kind: "relay", by: source.id, toward: user.server, message: { command, params } });
  }
}

/** ngIRCd has refused a NICK, and would keep its user under the old nick for ever. */
function endRefusedUser(context: LinkContext, old: ByteString): void {
  const { peers, message: { command, params: [, refused = "", reason = ""] }, network, commit } =
    context;
  killBehind(context, old);
  // A nick in use ends in a collision. With a forbidden one the user would stay, unknown there.
  const user = peers.recentNicks.chase(network(), old);
  if (command === "432" && user && sameName(user.nick, refused)) {
    commit({ kind: "quit", user: user.id, reason, killer: THIS_SERVER });
  }
}

/** `<token> [<server that is to answer>]` */
export const ping = linkCommand({
  name: "PING",
  from: "anyone",
  params: { min: 1, max: 2 },
  run(context, [token, target]) {
    const { link, source, message, network, commit } = context;
    const server = target === undefined ? thisServer(network()) : findServer(network(), target);
    if (!server) return reply(context, errors.noSuchServer(target!));
    if (server.id !== THIS_SERVER) {
      return commit({ kind: "relay", by: source.id, toward: server.id, message });
    }
    link.send({ source: server.name, command: "PONG", params: [nameOf(source), token] });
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
