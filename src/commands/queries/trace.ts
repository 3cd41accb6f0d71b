import * as replies from "../../protocol/numerics/replies.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import { RELEASE } from "../../protocol/version.ts";
import { seesUser } from "../../rules/visibility.ts";
import { isOperator } from "../../state/user.ts";
import { query } from "../command.ts";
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
  run({ ircd, config, network, user, reply }) {
    const { servers, users } = network();
    const usersByRoute = users.countBy(({ server }) => servers.get(server)!.route);
    for (const { server: { id, name } } of ircd.links?.established.values() ?? []) {
      const behind = servers.count(({ route }) => route === id);
      reply(replies.traceServer(behind, usersByRoute.get(id, 0), name, config.global.name));
    }
    for (const id of ircd.sessions.byUser.keys()) {
      const local = network().users.get(id);
      if (local && isOperator(local) && seesUser(user, local)) {
        reply(replies.traceOperator(local.nick));
      }
    }
    reply(replies.endOfTrace(config.global.name, versionAndLevel(ircd)));
  },
});
