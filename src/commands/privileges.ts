// The one place where an IRC operator's privilege is checked for a use, and that use is logged.

import type { Log } from "../log/log.ts";
import { type ByteString, toText } from "../protocol/bytes.ts";
import { CHANNEL_MODE } from "../protocol/modes.ts";
import type { Privilege } from "../protocol/privileges.ts";
import type { Channel } from "../state/channel.ts";
import { hasPrivilege, isOperator, type User } from "../state/user.ts";

/** Who acts, and where that is logged. A command's context is one. */
interface Acting {
  readonly ircd: { readonly log: Log };
  readonly user: User;
}

/**
 * Whether a user may do something that takes a privilege. If so, the use is logged. `what` names the
 * command and its target, and must hold no password.
 */
export function usePrivilege(
  { ircd, user }: Acting,
  privilege: Privilege,
  what: ByteString,
): boolean {
  if (!hasPrivilege(user, privilege)) return false;
  // At the level `info`, since &SERVER is open to all and a target may be an address.
  ircd.log.info(toText(`${user.nick} used the privilege "${privilege}": ${what}`));
  return true;
}

/**
 * Asks a rule that operators with the privilege `channels` may override, and gives its refusal. If
 * only that privilege gets the user past the rule, the use is logged.
 */
export function askOverridable<Refusal>(
  acting: Acting,
  what: ByteString,
  refuse: (user: User) => Refusal | undefined,
): Refusal | undefined {
  const { user } = acting;
  const refusal = refuse(user);
  const isOverride = !refusal && isOperator(user) && refuse({ ...user, privileges: [] });
  if (isOverride) usePrivilege(acting, "channels", what);
  return refusal;
}

/** Logs that a command shows a channel, if the user may see it only by the privilege `channels`. */
export function logSecretLook(acting: Acting, channel: Channel, command: ByteString): void {
  if (channel.modes.includes(CHANNEL_MODE.secret) && !channel.members.has(acting.user.id)) {
    usePrivilege(acting, "channels", `${command} ${channel.name}`);
  }
}
