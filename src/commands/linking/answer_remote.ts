import type { ByteString } from "../../protocol/bytes.ts";
import { NO_CAPABILITIES } from "../../protocol/capabilities.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { Message } from "../../protocol/message.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import { serverOf } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { User } from "../../state/user.ts";
import { refuseUse } from "../command.ts";
import type { QueryContext } from "../context.ts";
import type { Ircd } from "../ircd.ts";
import { runQuery } from "../run_query.ts";
import { limitReached } from "../standard_replies.ts";

/**
 * A remote query is refused while this much waits on its link. It is far below the link's limit, so
 * that no user can cause a split by asking.
 */
export const BUSY_LINK_BYTES = 4 * 1024 * 1024;

/** Runs a query of a user on another server. False where the command is no query. */
export function answerRemote(ircd: Ircd, user: User, { command, params }: Message): boolean {
  const query = ircd.commands.get(command);
  if (query?.from !== "any user") return false;
  const context = remoteContext(ircd, user, command);
  const refusal = refuseUse(query, user, params) ?? refuseBusyLink(ircd, user, command);
  if (refusal) context.reply(refusal);
  else runQuery(context, query, params)?.catch((error) => ircd.reportFault(error));
  return true;
}

function refuseBusyLink(ircd: Ircd, user: User, command: ByteString): Numeric | undefined {
  const link = ircd.links?.established.get(serverOf(ircd.live.network(), user).route);
  return link && link.connection.queue.size > BUSY_LINK_BYTES
    ? errors.tryAgain(command)
    : undefined;
}

function remoteContext(ircd: Ircd, user: User, command: ByteString): QueryContext {
  const { config, live: { network, commit } } = ircd;
  const reply = (numeric: Numeric): void => {
    const message = addressed(config.global.name, user.nick, numeric);
    commit({ kind: "relay", by: THIS_SERVER, toward: user.server, message });
  };
  const stream = (numerics: Iterable<Numeric>): void => shortened(command, numerics).forEach(reply);
  return { ircd, config, user, capabilities: NO_CAPABILITIES, network, commit, reply, stream };
}

/**
 * Cuts a reply to a remote user short, keeping its closing line. A link can't pause for one reader,
 * so all of it must fit that reader's send queue.
 */
function* shortened(command: ByteString, numerics: Iterable<Numeric>): Generator<Numeric> {
  let count = 0;
  let last: Numeric | undefined;
  for (const numeric of numerics) {
    if (++count <= LIMITS.remoteLines) yield numeric;
    else last = numeric;
  }
  if (count > LIMITS.remoteLines + 1) {
    yield limitReached(NO_CAPABILITIES, command, LIMITS.remoteLines);
  }
  if (last) yield last;
}
