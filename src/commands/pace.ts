import type { Result } from "./command.ts";
import type { Context } from "./context.ts";

/** Slows the sender of a list as if each target had had a line of its own. */
export function paceTargets(
  { config, session }: Pick<Context, "config" | "session">,
  count: number,
): void {
  if (count > 1) session.throttle.countFurther(count - 1, config);
}

/** A long reply stops when this much is unwritten, well below the limit of the send queue. */
const PACE_BYTES = 16 * 1024;

/**
 * Sends items no faster than the client reads them. It gives a promise only if it has to wait,
 * which a short reply never does.
 */
export function sendPaced<T>(
  { ircd, session }: Pick<Context, "ircd" | "session">,
  items: Iterator<T>,
  send: (item: T) => void,
): Result {
  const sendSome = (): boolean => {
    while (session.queue.size < PACE_BYTES) {
      const { done, value } = items.next();
      if (done) return true;
      send(value);
    }
    return false;
  };
  const sendRest = async (): Promise<void> => {
    do {
      await session.queue.drained();
      // The client's PONG can't be read until this reply ends, so its reading counts as a sign of
      // life.
      session.lastHeard = ircd.clock.now();
    } while (!session.closed && !sendSome());
  };
  return sendSome() ? undefined : sendRest();
}
