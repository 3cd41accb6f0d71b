// Grants and withdraws an IRC operator's powers. They last as long as mode `o`, the session that
// earned them, and the [Operator] block that admitted it.

import type { Config, OperatorConfig } from "../config/config.ts";
import { type ByteString, toText } from "../protocol/bytes.ts";
import { sameName } from "../protocol/fold_case.ts";
import { USER_MODE, USER_MODES } from "../protocol/modes.ts";
import { addressed } from "../protocol/numerics/numeric.ts";
import { notice, youAreOperator } from "../protocol/numerics/replies.ts";
import { matchesUser } from "../rules/channel_lists.ts";
import type { Event } from "../state/event.ts";
import { THIS_SERVER } from "../state/server.ts";
import { hasPrivilege, isOperator, type User } from "../state/user.ts";
import type { Session } from "./session.ts";
import type { SessionHost } from "./session_host.ts";

/** Whether a session meets all conditions of an [Operator] block but its password. */
export function fitsOperatorBlock(block: OperatorConfig, session: Session, user: User): boolean {
  const { mask, password, certFP, account } = block;
  if (mask !== "" && !matchesUser(mask, session.withOwnHosts(user))) return false;
  // A certificate alone must not stand in for the login, or it would outlast a suspension.
  const needsLogin = password === "" && (account !== "" || certFP.length === 0);
  if (needsLogin && !hasOperatorLogin(block, session)) return false;
  if (certFP.length === 0) return true;
  const { fingerprint = "" } = session;
  // A fingerprint that a WEBIRC gateway reports is not enough without a password. Otherwise the
  // gateway's password would make anyone an operator.
  return certFP.includes(fingerprint) && (password !== "" || !session.viaGateway);
}

/**
 * Whether a session is logged in to a block's `Account`, over TLS. A gateway's word for the TLS or
 * for a certificate is not enough, and neither is a PAM login of the same name.
 */
export function hasOperatorLogin({ account }: OperatorConfig, session: Session): boolean {
  const { login, secure, viaGateway } = session;
  return secure && !viaGateway && login?.id !== undefined && sameName(login.name, account);
}

/**
 * Whether someone who made an account, or set its password, would gain an operator's powers that
 * they don't have.
 */
export function wouldGainPowers(
  { operators }: Config,
  user: User | undefined,
  name: ByteString,
): boolean {
  return operators.some(({ account, privileges }) =>
    sameName(account, name) &&
    !(user && isOperator(user) && privileges.every((it) => hasPrivilege(user, it)))
  );
}

/** Makes a session the operator of a block that has admitted it, and tells it so. */
export function grantOperatorBlock(
  host: SessionHost,
  session: Session,
  user: User,
  block: OperatorConfig,
  commit: (event: Event) => void = host.live.commit,
): void {
  session.operatorBlock = block;
  const changes = [{ add: true, mode: USER_MODE.operator }];
  commit({ kind: "userModes", by: THIS_SERVER, user: user.id, changes });
  dropUnearnedModes(host, user);
  const nick = toText(user.nick);
  host.log.info(`${nick} from ${session.address} is the operator "${toText(block.name)}"`);
  host.log.notice(`Got valid OPER from "${nick}", user is an IRC operator now.`);
}

/**
 * Follows a session's login or logout: it becomes the operator whose `Account` that is, or loses
 * the powers that rested on the account.
 */
export function followOperatorLogin(host: SessionHost, session: Session): void {
  const user = session.userIn(host.live.network());
  if (!user) return;
  const earned = session.operatorBlock;
  if (earned) {
    const isOver = session.operatorByLogin && !hasOperatorLogin(earned, session);
    return isOver ? withdrawOperatorBlock(host, session, user) : undefined;
  }
  const block = blockOfLogin(host.config, session, user);
  if (!block) return;
  session.operatorByLogin = true;
  grantOperatorBlock(host, session, user, block);
  session.send(addressed(host.config.global.name, user.nick, youAreOperator()));
}

/** The block that makes an operator of a session by its login alone. */
function blockOfLogin(config: Config, session: Session, user: User): OperatorConfig | undefined {
  return config.operators.find((it) =>
    hasOperatorLogin(it, session) && fitsOperatorBlock(it, session, user)
  );
}

/** Takes from an operator the modes for which none of their sessions has the privilege. */
function dropUnearnedModes({ live, sessions }: SessionHost, { id }: User): void {
  const powerful = sessions.of(id).filter(({ hasOperatorPowers }) => hasOperatorPowers);
  const changes = [...live.network().users.get(id)?.modes ?? ""].filter((mode) => {
    const needed = USER_MODES.get(mode)?.privilege;
    return needed && !powerful.some(({ privileges }) => privileges?.includes(needed) ?? true);
  }).map((mode) => ({ add: false, mode }));
  live.commit({ kind: "userModes", by: THIS_SERVER, user: id, changes });
}

/** Applies the [Operator] blocks of a reload to a session. */
export function followOperatorBlocks(host: SessionHost, session: Session, previous: Config): void {
  const user = session.userIn(host.live.network());
  if (!user) return;
  // A reload doesn't give back powers that the operator has put down with `MODE -o`.
  if (!session.operatorBlock && blockOfLogin(previous, session, user)) return;
  renewOperatorBlock(host, session, user, previous);
  followOperatorLogin(host, session);
}

/**
 * Gives an operator's session the new version of its block. If that is gone, or doesn't admit the
 * session any more, the session loses its powers.
 */
function renewOperatorBlock(
  host: SessionHost,
  session: Session,
  user: User,
  previous: Config,
): void {
  const earned = session.operatorBlock;
  if (!earned) return;
  const rekeyed = withNewPassword(earned, previous, host.config);
  const renewed = host.config.operators.find((block) => {
    // A mask that is the same is not tried again, because the user may have changed their nick.
    const mask = block.mask === earned.mask ? "" : block.mask;
    const isProven = session.operatorByLogin
      ? hasOperatorLogin(block, session)
      : block.password === earned.password || block === rekeyed;
    return block.name === earned.name && isProven &&
      fitsOperatorBlock({ ...block, mask }, session, user);
  });
  if (renewed) {
    session.operatorBlock = renewed;
    return dropUnearnedModes(host, user);
  }
  const text = "You are no longer an IRC operator: the configuration has changed";
  session.send(addressed(host.config.global.name, user.nick, notice(text)));
  host.log.info(`${toText(user.nick)} is no longer the operator "${toText(earned.name)}"`);
  withdrawOperatorBlock(host, session, user);
}

/**
 * The block that has taken the place of `earned` with a new password, or a hash of the old one. Where
 * several blocks share a name, a removed one must not pass for another, which may have more powers.
 */
function withNewPassword(
  earned: OperatorConfig,
  previous: Config,
  next: Config,
): OperatorConfig | undefined {
  const namesakes = ({ operators }: Config) => operators.filter(({ name }) => name === earned.name);
  const [before, after] = [namesakes(previous), namesakes(next)];
  const block = before.length === after.length ? after[before.indexOf(earned)] : undefined;
  return before.some(({ password }) => password === block?.password) ? undefined : block;
}

/** Takes a session's powers from it, and mode `o` from its user unless another session has them. */
export function withdrawOperatorBlock(host: SessionHost, session: Session, user: User): void {
  if (!session.hasOperatorPowers) return;
  endPowers(session);
  if (host.sessions.of(user.id).some(({ hasOperatorPowers }) => hasOperatorPowers)) {
    return dropUnearnedModes(host, user);
  }
  const changes = [{ add: false, mode: USER_MODE.operator }];
  host.live.commit({ kind: "userModes", by: THIS_SERVER, user: user.id, changes });
}

function endPowers(session: Session): void {
  session.operatorBlock = undefined;
  session.operatorByLink = session.operatorByLogin = false;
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
