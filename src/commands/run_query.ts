import type { ByteString } from "../protocol/bytes.ts";
import { matchesMask } from "../protocol/masks.ts";
import type { Message } from "../protocol/message.ts";
import * as errors from "../protocol/numerics/errors.ts";
import { AwaitedReplies } from "../sessions/awaited_replies.ts";
import { findUser, type Network, serverOf } from "../state/network.ts";
import { type Server, THIS_SERVER } from "../state/server.ts";
import { isOperator } from "../state/user.ts";
import type { Query, Result } from "./command.ts";
import type { Context, QueryContext } from "./context.ts";

/** Answers a query, or passes it toward the server that it names. */
export function runQuery(
  context: QueryContext & Partial<Pick<Context, "session">>,
  query: Query,
  params: readonly ByteString[],
): Result {
  const index = query.serverParam?.(params.length);
  const target = index === undefined ? undefined : params[index];
  if (target === undefined) return query.run(context, params);
  const server = findTargetServer(context.network(), target);
  if (!server) return context.reply(errors.noSuchServer(target));
  if (server.id === THIS_SERVER) return query.run(context, params);
  const { session } = context;
  // The other server would see mode `o`, and answer a session without the powers as an operator.
  const asSeenThere = context.network().users.get(context.user.id);
  if (session && asSeenThere && isOperator(asSeenThere) && !session.hasOperatorPowers) {
    return context.reply(errors.noPrivileges());
  }
  // The other server would also assume every privilege. So a limited operator is answered by this
  // server, which knows the same users and channels.
  const { privileges } = context.user;
  if (privileges && query.showsMoreWith?.some((it) => !privileges.includes(it))) {
    return query.run(context, params);
  }
  query.onTheWay?.(context, server);
  // The name replaces a mask, so that every server on the way picks the same one.
  // A service's nick stays, because Anope describes the nick in that place.
  const name = findUser(context.network(), target)?.service ? target : server.name;
  const message = { command: query.name, params: params.with(index!, name), bare: true };
  askServer(context, server, message);
}

/**
 * Sends a user's query or PING toward another server. Where the user may be shared by several
 * connections, it notes which of them has asked.
 */
export function askServer(
  { ircd, user, session, commit }: QueryContext & Partial<Pick<Context, "session">>,
  server: Server,
  message: Message,
): void {
  const relay = { kind: "relay", by: user.id, toward: server.id } as const;
  commit({ ...relay, message });
  const local = ircd.sessions.byUser.get(user.id);
  if (!session || !local) return;
  const mayBeShared = user.accountId !== undefined &&
    ircd.features.active.some((feature) => feature.userToAttach);
  if (!mayBeShared && !local.awaitedReplies && local.sessions.length < 2) return;
  const isPing = message.command === "PING";
  (local.awaitedReplies ??= new AwaitedReplies()).add(
    session,
    server.name,
    isPing,
    ircd.clock.now(),
  );
  if (!isPing) commit({ ...relay, message: { command: "PING", params: [user.nick, server.name] } });
}

/** The server of a nick, or the nearest whose name matches. */
function findTargetServer(network: Network, target: ByteString): Server | undefined {
  const user = findUser(network, target);
  if (user) return serverOf(network, user);
  return network.servers.filter(({ name }) => matchesMask(target, name)).minBy(({ hops }) => hops);
}
