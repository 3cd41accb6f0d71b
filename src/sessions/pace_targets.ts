import type { QueryContext } from "../commands/context.ts";

/** Slows the sender of a list as if each target had had a line of its own. */
export function paceTargets({ ircd, config, user }: QueryContext, count: number): void {
  if (count > 1) ircd.sessions.byUser.get(user.id)?.throttle.countFurther(count - 1, config);
}
