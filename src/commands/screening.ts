// How features get their say on what the rules would allow: an entry, a JOIN, a text, a new account.

import type { ByteString } from "../protocol/bytes.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import type { Contact, OutgoingText } from "../rules/outgoing_text.ts";
import { turnAway } from "../sessions/refuse.ts";
import type { Session } from "../sessions/session.ts";
import { isLocal } from "../state/network.ts";
import type { Context, EarlyContext } from "./context.ts";
import type { Screens } from "./feature.ts";
import type { Ircd } from "./ircd.ts";

/** Turns a connection away if a feature refuses it. `gateway` is the address that it had before. */
export function screenConnection(ircd: Ircd, session: Session, gateway?: ByteString): void {
  if (session.closed) return;
  const refusal = firstRefusal({ ircd }, (screens) => screens.refuseConnection?.(session, gateway));
  if (refusal) turnAway(ircd, session, refusal);
}

/** Waits for what the features need to know of a client that is connecting. */
export async function prepareEntry(context: EarlyContext): Promise<void> {
  await Promise.all(context.ircd.features.active.map((it) => it.beforeEntry?.(context)));
}

/** The first refusal that a feature gives when it is asked. */
export function firstRefusal<Refusal>(
  { ircd }: Pick<EarlyContext, "ircd">,
  ask: (screens: Screens) => Refusal | undefined,
): Refusal | undefined {
  for (const feature of ircd.features.active) {
    const refusal = ask(feature);
    if (refusal) return refusal;
  }
  return undefined;
}

/** Whether a text may go out. If not, its sender has been told why, or has been disconnected. */
export function mayShow(context: Context, outgoing: OutgoingText): boolean {
  for (const feature of context.ircd.features.active) {
    const refusal = feature.refuseText?.(context, outgoing);
    if (!refusal) continue;
    if (!context.session.closed) context.reply(refusal);
    return false;
  }
  return true;
}

/** The replies by which a feature keeps a sender from a user. A remote user's own server decides. */
export function refuseContact(
  host: Pick<EarlyContext, "ircd">,
  contact: Contact,
): readonly Numeric[] | undefined {
  if (!isLocal(contact.recipient)) return undefined;
  return firstRefusal(host, (screens) => screens.refuseContact?.(contact));
}
