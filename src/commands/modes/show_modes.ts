import { shownEntry } from "../../protocol/account_entries.ts";
import { CHANNEL_MODE, type ListMode } from "../../protocol/modes.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import { type Channel, modeValue } from "../../state/channel.ts";
import type { User } from "../../state/user.ts";

const LISTS = {
  [CHANNEL_MODE.ban]: { entry: replies.banListEntry, end: replies.endOfBanList },
  [CHANNEL_MODE.exception]: { entry: replies.exceptionListEntry, end: replies.endOfExceptionList },
  [CHANNEL_MODE.inviteException]: { entry: replies.inviteListEntry, end: replies.endOfInviteList },
} as const;

/** Only members see the values of modes, such as the key. */
export function modeReplies(channel: Channel, asker: User): Numeric[] {
  const { name, modes, members, created } = channel;
  const values = [...members.has(asker.id) ? modes : ""].flatMap((mode) =>
    modeValue(channel, mode) ?? []
  );
  return [
    replies.channelModeIs(name, [`+${modes}`, ...values]),
    replies.channelCreated(name, toSeconds(created)),
  ];
}

export function listReplies({ name, lists }: Channel, mode: ListMode): Numeric[] {
  const { entry, end } = LISTS[mode];
  const entries = lists[mode].map((it) =>
    entry(name, shownEntry(it.text), it.setter, toSeconds(it.time))
  );
  return [...entries, end(name)];
}
