import type { ByteString } from "../protocol/bytes.ts";
import { findChannel } from "../state/network.ts";
import { runSliced, type Walk } from "../state/slices.ts";
import type { Command, Result } from "./command.ts";
import type { Context, EarlyContext } from "./context.ts";

/** Slows the sender of a list as if each target had had a line of its own. */
export function paceTargets(
  { config, session }: Pick<Context, "config" | "session">,
  count: number,
): void {
  if (count > 1) session.throttle.countFurther(count - 1, config);
}

/** Charges a command its penalty, unless it is what any client asks after a JOIN. */
export function paceCommand(
  { config, network, session: { throttle }, user }: EarlyContext,
  { penalty, asksAbout }: Command,
  params: readonly ByteString[],
): void {
  const name = asksAbout?.(params);
  const isMember = user && name !== undefined && findChannel(network(), name)?.members.has(user.id);
  if (isMember && throttle.takeFreeQuestion(user.channels.length)) throttle.refundLine();
  else if (penalty) throttle.penalize(penalty, config);
}

type Payer = Pick<Context, "ircd" | "session">;

/** A function that charges steps of work to a session. */
export function chargerOf({ ircd, session }: Payer): (steps: number) => void {
  return (steps) => session.throttle.charge(steps, ircd.config);
}

/** Runs a walk in slices, at the cost of the session that caused it. */
export function runCharged(payer: Payer, walk: Walk): Result {
  return runSliced(walk, chargerOf(payer));
}

/** A long reply stops when this much is unwritten, well below the limit of the send queue. */
const PACE_BYTES = 16 * 1024;

/**
 * Sends items no faster than the client reads them, as a walk in which each is a step. A number
 * among them counts steps that found nothing to send. It gives a promise only if it has to wait,
 * which a short reply never does.
 */
export function sendPaced<Item extends object>(
  payer: Payer,
  items: Iterator<Item | number>,
  send: (item: Item) => void,
): Result {
  return runCharged(payer, sending(payer, items, send));
}

function* sending<Item extends object>(
  { ircd, session }: Payer,
  items: Iterator<Item | number>,
  send: (item: Item) => void,
): Walk {
  while (!session.closed) {
    if (session.queue.size >= PACE_BYTES) {
      yield session.queue.drained();
      // The client's PONG can't be read until this reply ends, so its reading counts as a sign of
      // life.
      session.lastHeard = ircd.clock.now();
      continue;
    }
    const { done, value } = items.next();
    if (done) return;
    if (typeof value !== "number") send(value);
    yield typeof value === "number" ? value : 1;
  }
}
