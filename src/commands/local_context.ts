import type { LabeledResponse } from "../delivery/labeled_response.ts";
import type { Message, Tags } from "../protocol/message.ts";
import { addressed, isRefusal, type Numeric } from "../protocol/numerics/numeric.ts";
import type { Session } from "../sessions/session.ts";
import type { Event } from "../state/event.ts";
import { thisServer } from "../state/network.ts";
import type { EarlyContext } from "./context.ts";
import type { Ircd } from "./ircd.ts";
import { sendPaced } from "./pace.ts";

export const REFUSAL_PENALTY = 2;

/** The context in which one line of a local client runs. */
export function localContext(
  ircd: Ircd,
  session: Session,
  tags?: Tags,
  response?: LabeledResponse,
): EarlyContext {
  const { network } = ircd.live;

  const send = (...item: Message[]): void => {
    // Nothing follows the ERROR with which a connection ends.
    if (session.closed) return;
    if (response) response.add(item);
    else for (const message of item) session.send(message);
  };
  const reply = (numeric: Numeric): void => {
    if (isRefusal(numeric)) session.throttle.penalize(REFUSAL_PENALTY, ircd.config);
    send(addressed(thisServer(network()).name, session.nickIn(network()), numeric));
  };
  const commit = (event: Event): void => {
    const { recipients } = ircd.delivery;
    session.response = response;
    try {
      ircd.live.commit(event, { session });
    } finally {
      session.response = undefined;
    }
    session.throttle.charge(ircd.delivery.recipients - recipients, ircd.config);
  };
  return {
    ircd,
    config: ircd.config,
    user: session.userIn(network()),
    capabilities: session.capabilities,
    network,
    commit,
    reply,
    stream: (report) => sendPaced({ ircd, session }, report[Symbol.iterator](), reply),
    session,
    tags,
    response,
    send,
  };
}
