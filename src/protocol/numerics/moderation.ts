// The replies of the modes that keep order, with Solanum's numbers wherever it has them.

import type { ByteString } from "../bytes.ts";
import { bareNumeric, type Numeric, numeric } from "./numeric.ts";

function tryAgainIn(ms: number): ByteString {
  const seconds = Math.ceil(ms / 1000);
  return `try again in ${seconds} ${seconds === 1 ? "second" : "seconds"}`;
}

export const slowMode = (channel: ByteString, waitMs: number): Numeric =>
  numeric("404", channel, `Cannot send to channel (+W) -- Slow mode, ${tryAgainIn(waitMs)}`);
export const oneLineOnly = (channel: ByteString): Numeric =>
  numeric("404", channel, "Cannot send to channel (+W) -- Slow mode, send one line at a time");
export const joinThrottled = (channel: ByteString, waitMs: number): Numeric =>
  numeric("480", channel, `Cannot join channel (+j) -- Too many joins, ${tryAgainIn(waitMs)}`);

export const acceptListEntry = (name: ByteString): Numeric => bareNumeric("281", name);
export const endOfAcceptList = (): Numeric => numeric("282", "End of /ACCEPT list.");
export const acceptListFull = (): Numeric => numeric("456", "Accept list is full");
export const alreadyAccepted = (name: ByteString): Numeric =>
  numeric("457", name, "is already on your accept list");
export const notAccepted = (name: ByteString): Numeric =>
  numeric("458", name, "is not on your accept list");
export const hasCallerId = (nick: ByteString): Numeric =>
  numeric("716", nick, "is in +g mode (server-side ignore.)");
export const recipientInformed = (nick: ByteString): Numeric =>
  numeric("717", nick, "has been informed that you messaged them.");
export const callerWaiting = (nick: ByteString, userAtHost: ByteString): Numeric =>
  numeric("718", nick, userAtHost, "is messaging you, and you have umode +g.");
