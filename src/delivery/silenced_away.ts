import { isSilenced, silencingChannel } from "../rules/channel_lists.ts";
import type { Change } from "../state/change.ts";
import type { Network } from "../state/network.ts";
import { DEFAULT_AWAY, type User } from "../state/user.ts";

/**
 * A change without the away text of a banned or muted member, which `away-notify` would show to the
 * channel. Whoever asks, with WHOIS or a message, still gets the text.
 */
export function withoutSilencedAway(change: Change, network: Network): Change {
  if (change.kind === "joined") {
    const { channel, user } = change;
    return hasText(user) && isSilenced(channel, user) ? { ...change, user: plain(user) } : change;
  }
  if (change.kind !== "away" || !hasText(change.user)) return change;
  if (!silencingChannel(network, change.user)) return change;
  return { ...change, before: plain(change.before), user: plain(change.user) };
}

/** `*` is how `draft/pre-away` says that there is no reason. */
function hasText({ away }: User): boolean {
  return away !== undefined && away !== "*";
}

function plain(user: User): User {
  return hasText(user) ? { ...user, away: DEFAULT_AWAY } : user;
}
