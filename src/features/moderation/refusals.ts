// What filters, lockdowns and block lists share: whom they spare, and how they refuse a text.

import { classOf, type Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { type Numeric, numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import type { OutgoingText } from "../../rules/outgoing_text.ts";
import type { Session } from "../../sessions/session.ts";
import type { User } from "../../state/user.ts";

/** Whether a user has logged in to nothing: no built-in account, no PAM and no services. */
export function isGuest(user: User): boolean {
  return user.account === undefined && !user.modes.includes(USER_MODE.registered);
}

/** Whether a session's [Class] spares it the block lists and a lockdown. */
export function isTrusted(config: Config, { address }: Session): boolean {
  return classOf(config, address)?.trusted ?? false;
}

/** The reply by which clients understand that a text has not gone out. */
export function textRefusal(
  { kind, text, target = "*" }: OutgoingText,
  reason: ByteString,
): Numeric {
  switch (kind) {
    case "channel":
      return numeric("404", target, `Cannot send to channel: ${reason}`);
    case "private":
      return numeric("531", target, `Cannot send to user: ${reason}`);
    case "nick":
      return errors.nickForbidden(text, reason);
    default:
      return replies.notice(`Your ${kind} text was not shown: ${reason}`);
  }
}
