// How long an IRC operator's powers last: as long as mode `o`, the session that sent OPER, and the
// [Operator] block that admitted it.

import type { OperatorConfig } from "../config/config.ts";
import { toText } from "../protocol/bytes.ts";
import { USER_MODE, USER_MODES } from "../protocol/modes.ts";
import { addressed } from "../protocol/numerics/numeric.ts";
import { notice } from "../protocol/numerics/replies.ts";
import { matchesUser } from "../rules/channel_lists.ts";
import { THIS_SERVER } from "../state/server.ts";
import type { User } from "../state/user.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";

/** Whether a session meets all conditions of an [Operator] block but its password. */
export function fitsOperatorBlock(block: OperatorConfig, session: Session, user: User): boolean {
  const { mask, password, certFP } = block;
  if (mask !== "" && !matchesUser(mask, session.withOwnHosts(user))) return false;
  if (certFP.length === 0) return password !== "";
  const { fingerprint = "" } = session;
  // A fingerprint that a WEBIRC gateway reports is not enough without a password. Otherwise the
  // gateway's password would make anyone an operator.
  return certFP.includes(fingerprint) && (password !== "" || !session.viaGateway);
}

/**
 * After a reload, gives an operator's session the new version of its block. If no block has its name
 * and password and still admits it, the session loses its powers.
 */
export function renewOperatorBlock(host: SessionHost, session: Session): void {
  const earned = session.operatorBlock;
  const user = earned && session.userIn(host.live.network());
  if (!earned || !user) return;
  const renewed = host.config.operators.find((block) => {
    // A mask that is the same is not tried again, because the user may have changed their nick.
    const mask = block.mask === earned.mask ? "" : block.mask;
    return block.name === earned.name && block.password === earned.password &&
      fitsOperatorBlock({ ...block, mask }, session, user);
  });
  if (renewed) return void (session.operatorBlock = renewed);
  const text = "You are no longer an IRC operator: the configuration has changed";
  session.send(addressed(host.config.global.name, user.nick, notice(text)));
  host.log.info(`${toText(user.nick)} is no longer the operator "${toText(earned.name)}"`);
  withdrawOperatorBlock(host, session, user);
}

/** Takes a session's powers from it, and mode `o` from its user unless another session has them. */
export function withdrawOperatorBlock(host: SessionHost, session: Session, user: User): void {
  if (!session.hasOperatorPowers) return;
  endPowers(session);
  if (host.sessions.of(user.id).some(({ hasOperatorPowers }) => hasOperatorPowers)) return;
  const changes = [{ add: false, mode: USER_MODE.operator }];
  host.live.commit({ kind: "userModes", by: THIS_SERVER, user: user.id, changes });
}

function endPowers(session: Session): void {
  session.operatorBlock = undefined;
  session.operatorByLink = false;
}

/**
 * Follows a local user's gain of mode `o`. If no session has earned it with OPER, another server has
 * given it, to the sessions that are attached at this moment.
 */
export function beginOperatorMode({ sessions }: SessionHost, user: User): void {
  const own = sessions.of(user.id);
  if (own.some(({ hasOperatorPowers }) => hasOperatorPowers)) return;
  for (const session of own) session.operatorByLink = true;
}

/** Follows a local user's loss of mode `o`: the modes that only operators may set go with it. */
export function endOperatorModes({ live, sessions }: SessionHost, user: User): void {
  for (const session of sessions.of(user.id)) endPowers(session);
  const changes = [...user.modes]
    .filter((mode) => USER_MODES.get(mode)?.setBy === "operator")
    .map((mode) => ({ add: false, mode }));
  live.commit({ kind: "userModes", by: THIS_SERVER, user: user.id, changes });
}
