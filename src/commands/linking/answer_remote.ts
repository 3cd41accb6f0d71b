import type { Message } from "../../protocol/message.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { User } from "../../state/user.ts";
import type { QueryContext } from "../context.ts";
import type { Ircd } from "../ircd.ts";
import { refuseUse, runQuery } from "../run_query.ts";

/** Runs a query of a user on another server. False where the command is no query. */
export function answerRemote(ircd: Ircd, user: User, { command, params }: Message): boolean {
  const query = ircd.commands.get(command);
  if (query?.from !== "any user") return false;
  const context = remoteContext(ircd, user);
  const refusal = refuseUse(query, user, params);
  if (refusal) context.reply(refusal);
  else runQuery(context, query, params)?.catch((error) => ircd.reportFault(error));
  return true;
}

function remoteContext(ircd: Ircd, user: User): QueryContext {
  const { config, live: { network, commit } } = ircd;
  const reply = (numeric: Numeric): void => {
    const message = addressed(config.global.name, user.nick, numeric);
    commit({ kind: "relay", by: THIS_SERVER, toward: user.server, message });
  };
  // A link can't wait for one reader. The asker's own server slows them.
  const stream = (numerics: Iterable<Numeric>): void => Iterator.from(numerics).forEach(reply);
  return { ircd, config, user, capabilities: 0, network, commit, reply, stream };
}
