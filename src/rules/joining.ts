import type { Config } from "../config/config.ts";
import type { PersonalKey } from "../config/key_file.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { matchesMask } from "../protocol/masks.ts";
import { CHANNEL_MODE, USER_MODE } from "../protocol/modes.ts";
import { isModelessChannel, isValidChannelName } from "../protocol/names.ts";
import * as errors from "../protocol/numerics/errors.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import { sameSecret } from "../protocol/password_hash.ts";
import { RANK, type Rank, type Ranks, toRanks } from "../protocol/ranks.ts";
import type { Channel } from "../state/channel.ts";
import { hasPrivilege, isOperator, type User } from "../state/user.ts";
import { isBanned, isListed } from "./channel_lists.ts";
import { holdsAdmittingInvitation } from "./moderating.ts";

export interface JoinAttempt {
  readonly user: User;
  readonly name: ByteString;
  /** Undefined where the join would create it. */
  readonly channel: Channel | undefined;
  readonly key: ByteString;
  /** From the channel's KeyFile. */
  readonly personalKeys: readonly PersonalKey[];
  /** The rank that a registered channel keeps for the user. It passes `i`, and an owner's `l`. */
  readonly keptRank?: Rank | undefined;
}

export function refuseJoin(attempt: JoinAttempt, config: Config): Numeric | undefined {
  const { user, name, channel } = attempt;
  const { maxJoins } = config.limits;
  if (!channel && !(isValidChannelName(name) && mayCreate(name, config))) {
    return errors.noSuchChannel(name);
  }
  if (maxJoins > 0 && user.channels.length >= maxJoins) return errors.tooManyChannels(name);
  return channel && !hasPrivilege(user, "channels") ? refuseEntry(channel, attempt) : undefined;
}

/**
 * Whether a channel would have refused someone who is in it already, and who has given `key`. They
 * take no further room, so neither its limit nor `MaxJoins` is a reason. Services always stay.
 */
export function wouldKeepOut(channel: Channel, user: User, key: ByteString): boolean {
  if (user.service || hasPrivilege(user, "channels")) return false;
  const attempt = { user, name: channel.name, channel, key, personalKeys: [] };
  return refuseEntry({ ...channel, limit: undefined }, attempt) !== undefined;
}

/** Whether a JOIN succeeds only because IRC operators pass a channel's bans and modes. */
export function isOverride(attempt: JoinAttempt): boolean {
  const { user, channel } = attempt;
  return channel !== undefined && hasPrivilege(user, "channels") &&
    refuseEntry(channel, attempt) !== undefined;
}

function refuseEntry(channel: Channel, attempt: JoinAttempt): Numeric | undefined {
  const { user, name, keptRank } = attempt;
  const has = (mode: string): boolean => channel.modes.includes(mode);
  const invited = isInvited(channel, user);
  if (!invited && isBanned(channel, user)) return errors.bannedFromChannel(name);
  if (!invited && !keptRank && has(CHANNEL_MODE.inviteOnly)) return errors.inviteOnlyChannel(name);
  if (!keyFits(channel, attempt)) return errors.badChannelKey(name);
  const isFull = channel.members.size >= (channel.limit ?? Infinity);
  if (isFull && keptRank !== RANK.owner) return errors.channelIsFull(name);
  if (has(CHANNEL_MODE.secureOnly) && !user.secure) return errors.secureOnlyChannel(name);
  if (has(CHANNEL_MODE.operatorsOnly) && !isOperator(user)) return errors.operatorOnlyChannel(name);
  if (has(CHANNEL_MODE.registeredOnly) && !user.modes.includes(USER_MODE.registered)) {
    return errors.registeredOnlyChannel(name);
  }
  return undefined;
}

export function ranksOnJoin({ user, name, channel, keptRank }: JoinAttempt, config: Config): Ranks {
  if (isModelessChannel(name)) return "";
  if (!channel) return RANK.op;
  const autoOp = config.options.operChanPAutoOp && hasPrivilege(user, "channels") &&
    channel.modes.includes(CHANNEL_MODE.persistent);
  return toRanks((keptRank ?? "") + (autoOp ? RANK.op : ""));
}

function mayCreate(name: ByteString, config: Config): boolean {
  return config.options.allowedChannelTypes.includes(name[0]!);
}

function isInvited(channel: Channel, user: User): boolean {
  return holdsAdmittingInvitation(channel, user) ||
    isListed(channel.lists[CHANNEL_MODE.inviteException], user);
}

function keyFits({ password }: Channel, { user, key, personalKeys }: JoinAttempt): boolean {
  if (password === undefined || sameSecret(password, key)) return true;
  return personalKeys.some((line) =>
    matchesMask(line.user, user.username) && matchesMask(line.nick, user.nick) &&
    sameSecret(line.key, key)
  );
}
