import { toText } from "../../protocol/bytes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { findServer, findUser } from "../../state/network.ts";
import { command } from "../command.ts";

export const kill = command({
  name: "KILL",
  params: { min: 2, max: 2 },
  privilege: "kill",
  help: "KILL <nick> <reason>\nDisconnect a user, anywhere in the network.",
  run({ ircd, network, user, reply, commit }, [nick, given]) {
    const target = findUser(network(), nick);
    if (findServer(network(), nick)) return reply(errors.cannotKillServer());
    if (!target) return reply(errors.noSuchNick(nick));
    const reason = `KILLed by ${user.nick}: ${given}`;
    ircd.log.notice(
      toText(`Got KILL command from "${user.nick}" for "${target.nick}": "${given}".`),
    );
    commit({ kind: "quit", user: target.id, reason, killer: user.id });
  },
});
