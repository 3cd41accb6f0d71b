import type { OperatorConfig } from "../../config/config.ts";
import { checkPassword, type PasswordVerdict } from "../../host/check_password.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import {
  fitsOperatorBlock,
  grantOperatorBlock,
  hasOperatorLogin,
} from "../../sessions/operators.ts";
import { logRefusal } from "../../sessions/refuse.ts";
import type { Session } from "../../sessions/session.ts";
import { command } from "../command.ts";

/** With the penalty of the refusal itself, ten seconds for each guess. */
export const FAILURE_PENALTY = 8;

export const oper = command({
  name: "OPER",
  params: { min: 2, max: 2 },
  help:
    "OPER <name> <password>\nBecome an IRC operator, as one of the configured [Operator] blocks.",
  async run({ ircd, config, session, user, reply, commit }, [name, password]) {
    const { log } = ircd;
    const blocks = config.operators.filter((operator) => operator.name === name);
    const verdict = await findBlock(
      blocks.filter((it) => fitsOperatorBlock(it, session, user)),
      session,
      password,
    );
    if (verdict === "busy") return reply(errors.tryAgain("OPER"));
    if (verdict === "wrong") {
      // The name stays out of the log unless it is configured: it may be a misplaced password.
      const as = blocks.length ? `"${toText(name)}"` : "an unknown name";
      logRefusal(ircd, session, `bad operator password for ${as}`);
      log.notice(`Got invalid OPER from "${toText(user.nick)}"`);
      session.throttle.penalize(FAILURE_PENALTY, config);
      return reply(errors.passwordMismatch());
    }
    if (session.closed) return;
    // A reload may have withdrawn the block while its password was being hashed.
    if (ircd.config !== config) return reply(errors.tryAgain("OPER"));
    session.operatorByLogin = hasOperatorLogin(verdict, session);
    grantOperatorBlock(ircd, session, user, verdict, commit);
    reply(replies.youAreOperator());
  },
});

/** The first of the blocks that has this password or the session's account, or why there is none. */
async function findBlock(
  blocks: readonly OperatorConfig[],
  session: Session,
  given: ByteString,
): Promise<OperatorConfig | Exclude<PasswordVerdict, "right">> {
  for (const block of blocks) {
    const { password } = block;
    if (password === "" || hasOperatorLogin(block, session)) return block;
    const verdict = await checkPassword(password, given, session.address);
    if (verdict !== "wrong") return verdict === "right" ? block : verdict;
  }
  return "wrong";
}
