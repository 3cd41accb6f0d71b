import * as replies from "../../protocol/numerics/replies.ts";
import { seesUser } from "../../rules/visibility.ts";
import { isOperator } from "../../state/user.ts";
import { query } from "../command.ts";
import { OF_A_SERVER, versionAndLevel } from "./about_server.ts";

export const trace = query({
  name: "TRACE",
  ...OF_A_SERVER,
  penalty: 3,
  help: "TRACE [<server>]\nShow the way to a server, and its links and IRC operators.",
  run({ ircd, config, network, user, reply }) {
    for (const id of ircd.sessions.byUser.keys()) {
      const local = network().users.get(id);
      if (local && isOperator(local) && seesUser(user, local)) {
        reply(replies.traceOperator(local.nick));
      }
    }
    reply(replies.endOfTrace(config.global.name, versionAndLevel(ircd)));
  },
});
