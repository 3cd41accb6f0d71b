import { CHANNEL_MODE } from "../../../protocol/modes.ts";
import type { Change } from "../../../state/change.ts";
import { type Channel, outlastsMembers } from "../../../state/channel.ts";
import type { Origin } from "../../../state/live_network.ts";
import type { History } from "../../../store/history.ts";

const BARRIERS: readonly string[] = [
  CHANNEL_MODE.inviteOnly,
  CHANNEL_MODE.key,
  CHANNEL_MODE.operatorsOnly,
  CHANNEL_MODE.registeredOnly,
  CHANNEL_MODE.secret,
  CHANNEL_MODE.secureOnly,
];

/** Carries into the stored history what servers settle when they meet again after a split. */
export function followMerges(history: History, change: Change, { via }: Origin): void {
  if (change.kind === "reincarnated") {
    const { before, channel, lost } = change;
    if (lost && isPrivate(before)) return;
    history.merge({ channel: before.key, incarnation: before.incarnation }, channel.incarnation);
  } else if (change.kind === "removalNoted" && change.removal.kind === "message" && via) {
    history.redactEverywhere(change.removal.subject);
  }
}

/**
 * Whether what was said in a channel that has lost must stay from the winner's members. A stored
 * channel is the exception: its twin on another server is the same channel to its users.
 */
function isPrivate(channel: Channel): boolean {
  return !outlastsMembers(channel) && BARRIERS.some((mode) => channel.modes.includes(mode));
}
