import type { Channel } from "../state/channel.ts";
import type { User } from "../state/user.ts";
import { isListed, isListedForMute } from "./matches_user.ts";

export function isBanned(channel: Channel, user: User): boolean {
  return isListed(channel.lists.b, user) && !isListed(channel.lists.e, user);
}

/** Any rank lifts a mute, and so does any exception that names the user. */
export function isMuted({ lists, members }: Channel, user: User): boolean {
  return isListedForMute(lists.b, user) && !members.get(user.id) &&
    !isListedForMute(lists.e, user) && !isListed(lists.e, user);
}
