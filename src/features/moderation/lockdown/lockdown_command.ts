import type { Result } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import { fail } from "../../../commands/standard_replies.ts";
import { untilStored, untilStoredOrWarn } from "../../../commands/until_stored.ts";
import { type ByteString, truncate } from "../../../protocol/bytes.ts";
import { parseDuration } from "../../../protocol/duration.ts";
import { Failure } from "../../../protocol/failure.ts";
import { upperCase } from "../../../protocol/fold_case.ts";
import * as replies from "../../../protocol/numerics/replies.ts";
import type { Alerts } from "../alerts.ts";
import { describeRest, type Lockdown, type LockdownOrder } from "./lockdown.ts";

/** A lockdown that is forgotten must end by itself. */
export const MAX_LOCKDOWN_SECONDS = 7 * 86_400;
const MAX_REASON_BYTES = 150;

const EFFECTS = ["no new accounts", "guests can't speak", "no new guests"];

const BAD_ORDER = new Failure(
  "INVALID_PARAMS",
  "Give a level from 1 to 3 and a time of at most a week, such as LOCKDOWN 2 30m, or OFF",
);

/** Runs LOCKDOWN. */
export function runLockdownCommand(
  context: Context,
  lockdown: Lockdown,
  alerts: Alerts,
  [level, duration = "", given]: readonly ByteString[],
): Result {
  const { ircd, user, reply } = context;
  const now = ircd.clock.now();
  if (level === undefined) return reply(replies.notice(describe(lockdown.order, now)));
  if (upperCase(level) === "OFF") {
    lockdown.set(undefined);
    alerts.announce(`${user.nick} ended the lockdown`);
    return untilStored(context);
  }
  const seconds = parseDuration(duration);
  if (!/^[1-3]$/.test(level) || !seconds || seconds > MAX_LOCKDOWN_SECONDS) {
    return fail(context, "LOCKDOWN", BAD_ORDER);
  }
  const reason = truncate(given || "lockdown", MAX_REASON_BYTES);
  lockdown.set({ level: Number(level), until: now + seconds * 1000, setter: user.nick, reason });
  alerts.announce(describe(lockdown.order, now));
  return untilStoredOrWarn(context);
}

function describe(order: LockdownOrder | undefined, now: number): ByteString {
  if (!order) return "There is no lockdown";
  const effects = EFFECTS.slice(0, order.level).join(", ");
  return `Lockdown at level ${order.level} by ${order.setter} ${
    describeRest(order, now)
  }: ${effects}`;
}
