import * as replies from "../protocol/numerics/replies.ts";
import type { Result } from "./command.ts";
import type { Context } from "./context.ts";

/**
 * Holds back the operator's next command until what they have set is on disk, so that any later reply
 * confirms that.
 */
export function untilStored({ ircd, reply }: Context): Result {
  const pending = ircd.features.active.flatMap((feature) => feature.flush?.() ?? []);
  if (pending.length === 0) return;
  return Promise.all(pending).then(
    () => {},
    () => reply(replies.notice("That is in force, but not yet stored: the store is failing")),
  );
}

/** Like `untilStored`, but it tells the operator if there is no database to store it in. */
export function untilStoredOrWarn(context: Context): Result {
  if (context.config.storage.database !== "") return untilStored(context);
  context.reply(replies.notice("This server has no database, and forgets that when it stops"));
}
