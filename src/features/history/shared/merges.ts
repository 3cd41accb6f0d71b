import { BARRIER_MODES, CHANNEL_MODE } from "../../../protocol/modes.ts";
import type { Change } from "../../../state/change.ts";
import { type Channel, outlastsMembers } from "../../../state/channel.ts";
import type { Origin } from "../../../state/live_network.ts";
import type { History } from "../../../store/history.ts";

const PRIVATE_MODES = [...BARRIER_MODES, CHANNEL_MODE.secret];

/** Carries into the stored history what servers settle when they meet again after a split. */
export function followMerges(history: History, change: Change, { via }: Origin): void {
  if (change.kind === "reincarnated") {
    const { before, channel, lost } = change;
    if (lost && staysApart(before, channel)) return;
    history.merge({ channel: before.key, incarnation: before.incarnation }, channel.incarnation);
  } else if (change.kind === "removalNoted" && change.removal.kind === "message" && via) {
    history.redactEverywhere(change.removal.subject);
  }
}

/**
 * Whether the history of a channel that has lost stays out of the winner's. If the loser is private,
 * the winner's members must not read it. If the winner is, outsiders must not write into its history.
 * A stored channel is the exception: to its users, its twin on another server is the same channel.
 */
function staysApart(loser: Channel, winner: Channel): boolean {
  return !outlastsMembers(loser) && (mayBePrivate(loser) || mayBePrivate(winner));
}

/** Any ban counts, because whoever it names may have come, spoken and gone during the split. */
function mayBePrivate({ modes, lists, incomplete }: Channel): boolean {
  return incomplete || lists[CHANNEL_MODE.ban].length > 0 ||
    PRIVATE_MODES.some((mode) => modes.includes(mode));
}
