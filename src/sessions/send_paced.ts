import type { Result } from "../commands/command.ts";
import type { Session } from "./session.ts";

/** A long reply stops when this much is unwritten, well below the limit of the send queue. */
const PACE_BYTES = 16 * 1024;

/** Stays synchronous where the reply is short, as nearly all are. */
export function sendPaced<T>(
  session: Session,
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
      // Its PONGs wait behind this reply, so reading must count as a sign of life.
      session.lastHeard = Date.now();
    } while (!session.closed && !sendSome());
  };
  return sendSome() ? undefined : sendRest();
}
