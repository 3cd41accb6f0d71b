import type { OperatorConfig } from "../../config/config.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { matchesUser } from "../../rules/matches_user.ts";
import { sameSecret } from "../../rules/passwords.ts";
import { THIS_SERVER } from "../../state/server.ts";
import { shownMask, type User } from "../../state/user.ts";
import { command } from "../command.ts";

/** With the penalty of the refusal itself, ten seconds for each guess. */
const FAILURE_PENALTY = 8;

export const oper = command({
  name: "OPER",
  params: { min: 2, max: 2 },
  help:
    "OPER <name> <password>\nBecome an IRC operator, as one of the configured [Operator] blocks.",
  run({ ircd: { log }, config, session, user, reply, commit }, [name, password]) {
    const blocks = config.operators.filter((operator) => operator.name === name);
    const who = toText(shownMask(user));
    if (!blocks.some((block) => admits(block, user, password))) {
      // The name stays out of the log unless it is configured: it may be a misplaced password.
      const as = blocks.length ? `"${toText(name)}"` : "an unknown name";
      log.info(`Refused ${session.address}: bad operator password for ${as}`);
      log.notice(`Got invalid OPER from "${who}"`);
      session.throttle.penalize(FAILURE_PENALTY, config);
      return reply(errors.passwordMismatch());
    }
    commit({
      kind: "userModes",
      by: THIS_SERVER,
      user: user.id,
      changes: [{ add: true, mode: "o" }],
    });
    log.notice(`Got valid OPER for "${toText(name)}" from "${who}", user is an IRC operator now.`);
    reply(replies.youAreOperator());
  },
});

function admits(block: OperatorConfig, user: User, password: ByteString): boolean {
  return block.password !== "" && sameSecret(block.password, password) &&
    (block.mask === "" || matchesUser(block.mask, user));
}
