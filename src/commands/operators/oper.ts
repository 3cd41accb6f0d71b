import type { OperatorConfig } from "../../config/config.ts";
import { checkPassword, type PasswordVerdict } from "../../host/check_password.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { fitsOperatorBlock } from "../../sessions/operators.ts";
import { logRefusal } from "../../sessions/refuse.ts";
import type { Session } from "../../sessions/session.ts";
import { THIS_SERVER } from "../../state/server.ts";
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
    const nick = toText(user.nick);
    if (verdict === "wrong") {
      // The name stays out of the log unless it is configured: it may be a misplaced password.
      const as = blocks.length ? `"${toText(name)}"` : "an unknown name";
      logRefusal(ircd, session, `bad operator password for ${as}`);
      log.notice(`Got invalid OPER from "${nick}"`);
      session.throttle.penalize(FAILURE_PENALTY, config);
      return reply(errors.passwordMismatch());
    }
    if (session.closed) return;
    // A reload may have withdrawn the block while its password was being hashed.
    if (ircd.config !== config) return reply(errors.tryAgain("OPER"));
    session.operatorBlock = verdict;
    commit({
      kind: "userModes",
      by: THIS_SERVER,
      user: user.id,
      changes: [{ add: true, mode: USER_MODE.operator }],
    });
    log.info(`${nick} from ${session.address} is the operator "${toText(name)}"`);
    log.notice(`Got valid OPER from "${nick}", user is an IRC operator now.`);
    reply(replies.youAreOperator());
  },
});

/** The first of the blocks that has this password, or why there is none. */
async function findBlock(
  blocks: readonly OperatorConfig[],
  { address }: Session,
  given: ByteString,
): Promise<OperatorConfig | Exclude<PasswordVerdict, "right">> {
  for (const block of blocks) {
    const { password } = block;
    const verdict = password === "" ? "right" : await checkPassword(password, given, address);
    if (verdict !== "wrong") return verdict === "right" ? block : verdict;
  }
  return "wrong";
}
