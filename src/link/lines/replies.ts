import type { ByteString } from "../../protocol/bytes.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import type { Contact } from "../../rules/outgoing_text.ts";
import { findServer, findUser, isLocal, sourceOf, thisServer } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { User } from "../../state/user.ts";
import type { LinkContext } from "../command.ts";
import { killBehind } from "../contested_nicks.ts";
import { routeTo } from "../routes.ts";

/**
 * Answers the source of a line if it is a user. A server gets no answer, or two servers could
 * exchange errors for ever.
 */
export function reply({ link, source, network }: LinkContext, numeric: Numeric): void {
  if (source.kind === "user") {
    link.send(addressed(thisServer(network()).name, source.nick, numeric));
  }
}

/**
 * Whether the source of a line may reach a user. If not, it is told why, unless the line was a
 * NOTICE.
 */
export function mayContact(
  context: LinkContext,
  recipient: User,
  command: Contact["command"],
): boolean {
  const { host, source: sender } = context;
  const refusals = sender.kind === "user" && host.refuseContact({ sender, recipient, command });
  if (!refusals) return true;
  if (command !== "NOTICE") refusals.forEach((refusal) => reply(context, refusal));
  return false;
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

/**
 * Removes a user whose NICK an ngIRCd has refused. It would otherwise keep them under the old nick
 * for ever.
 */
function endRefusedUser(context: LinkContext, old: ByteString): void {
  const { peers, link, message: { params: [, , reason = ""] }, network, commit } = context;
  killBehind(network(), link, old);
  // A collision may have removed the user here already. There is none if the nick is forbidden, if
  // it is held by a connection that has not registered, or if our user has changed nick again.
  const user = peers.recentNicks.chase(network(), old);
  if (user && routeTo(network(), user) !== link.server.id) {
    commit({ kind: "quit", user: user.id, reason, killer: THIS_SERVER });
  }
}
