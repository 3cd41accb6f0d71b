import { isCtcpRequest } from "../protocol/message.ts";
import { CHANNEL_MODE, USER_MODE } from "../protocol/modes.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import type { Channel } from "../state/channel.ts";
import type { Speech } from "../state/event.ts";
import { isOperator, type User, type UserId } from "../state/user.ts";
import { isSilenced } from "./channel_lists.ts";
import { shareChannel } from "./visibility.ts";

/** A relayed name is judged as nobody, so that the bridge's rank or account lifts no ban on it. */
const NOBODY = { id: 0 as UserId, account: undefined, accountId: undefined };

export function refuseChannelMessage(
  sender: User,
  channel: Channel,
  speech: Speech,
): Numeric | undefined {
  const { modes, name } = channel;
  const ranks = channel.members.get(sender.id);
  if (ranks === undefined && modes.includes(CHANNEL_MODE.noExternal)) {
    return errors.cannotSendToChannel(name);
  }
  if (modes.includes(CHANNEL_MODE.registeredSpeak) && !isRegisteredOrOperator(sender)) {
    return errors.needRegisteredNick(name);
  }
  if (modes.includes(CHANNEL_MODE.noCtcp) && holdsCtcp(speech)) return errors.ctcpForbidden(name);
  const { relayedName } = speech;
  if (relayedName && isSilenced(channel, { ...sender, ...NOBODY, nick: relayedName })) {
    return errors.cannotSendToChannel(name);
  }
  if (ranks) return undefined;
  const silenced = modes.includes(CHANNEL_MODE.moderated) || isSilenced(channel, sender);
  return silenced ? errors.cannotSendToChannel(name) : undefined;
}

export function refusePrivateMessage(sender: User, recipient: User): Numeric | undefined {
  const { modes, nick } = recipient;
  if (modes.includes(USER_MODE.registeredSenders) && !isRegisteredOrOperator(sender)) {
    return errors.registeredSendersOnly(nick);
  }
  if (
    modes.includes(USER_MODE.commonChannels) && !isOperator(sender) &&
    !shareChannel(sender, recipient)
  ) {
    return errors.noCommonChannel(nick);
  }
  return undefined;
}

/**
 * Whether a message holds a CTCP request. Each line of a multiline message counts, because some
 * clients get it as a message of its own.
 */
export function holdsCtcp({ text, lines }: Pick<Speech, "text" | "lines">): boolean {
  return lines ? lines.some((line) => isCtcpRequest(line.text)) : isCtcpRequest(text);
}

function isRegisteredOrOperator(user: User): boolean {
  return user.modes.includes(USER_MODE.registered) || isOperator(user);
}
