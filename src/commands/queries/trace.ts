import * as replies from "../../protocol/numerics/replies.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import { RELEASE } from "../../protocol/version.ts";
import { seesUser } from "../../rules/visibility.ts";
import { isLocal, type Network, serverOf } from "../../state/network.ts";
import type { ServerId } from "../../state/server.ts";
import { isOperator, type User } from "../../state/user.ts";
import { query } from "../command.ts";
import type { QueryContext, Report } from "../context.ts";
import { OF_A_SERVER, versionAndLevel } from "./about_server.ts";

export const trace = query({
  name: "TRACE",
  ...OF_A_SERVER,
  penalty: 3,
  help: "TRACE [<server>]\nShow the way to a server, and its links and IRC operators.",
  onTheWay({ ircd, reply }, toward) {
    const link = ircd.links?.established.get(toward.route);
    if (!link) return;
    const { opened, queue } = link.connection;
    const figures = [toSeconds(ircd.clock.now() - opened), 0, queue.size];
    reply(replies.traceLink(RELEASE, toward.name, link.server.name, figures));
  },
  run: (context) => context.stream(report(context, context.network())),
});

function* report({ ircd, config, user: asker }: QueryContext, network: Network): Report {
  const { servers, users } = network;
  const links = [...ircd.links?.established.values() ?? []];
  const usersByRoute = new Map<ServerId, number>();
  const operators: User[] = [];
  for (const user of users.values()) {
    const { route } = serverOf(network, user);
    usersByRoute.set(route, (usersByRoute.get(route) ?? 0) + 1);
    if (isLocal(user) && isOperator(user) && seesUser(asker, user)) operators.push(user);
    yield 1;
  }
  for (const { server: { id, name } } of links) {
    const behind = servers.count(({ route }) => route === id);
    yield replies.traceServer(behind, usersByRoute.get(id) ?? 0, name, config.global.name);
  }
  operators.sort((one, other) => one.id - other.id);
  for (const { nick } of operators) yield replies.traceOperator(nick);
  yield replies.endOfTrace(config.global.name, versionAndLevel(ircd));
}
