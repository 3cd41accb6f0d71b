import type { OperatorConfig } from "../../config/config.ts";
import { checkPassword, type PasswordVerdict } from "../../host/check_password.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { coversUser } from "../../rules/server_bans.ts";
import { logRefusal } from "../../sessions/refuse.ts";
import type { Session } from "../../sessions/session.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { User } from "../../state/user.ts";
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
    const verdict = await checkBlocks(
      blocks.filter((it) => fits(it, session, user)),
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

/** Whether a session meets all conditions of an [Operator] block but its password. */
function fits({ mask, password, certFP }: OperatorConfig, session: Session, user: User): boolean {
  if (mask !== "" && !coversUser(mask, user)) return false;
  if (certFP.length === 0) return password !== "";
  const { fingerprint = "" } = session;
  // A fingerprint that a WEBIRC gateway reports is not enough without a password. Otherwise the
  // gateway's password would make anyone an operator.
  return certFP.includes(fingerprint) && (password !== "" || !session.viaGateway);
}

async function checkBlocks(
  blocks: readonly OperatorConfig[],
  { address }: Session,
  given: ByteString,
): Promise<PasswordVerdict> {
  for (const { password } of blocks) {
    const verdict = password === "" ? "right" : await checkPassword(password, given, address);
    if (verdict !== "wrong") return verdict;
  }
  return "wrong";
}
