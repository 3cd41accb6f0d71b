import type { Context } from "../../../commands/context.ts";
import { ACCOUNT_REQUIRED } from "../../../commands/services/service.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import { foldCase } from "../../../protocol/fold_case.ts";
import { CHANNEL_MODES } from "../../../protocol/modes.ts";
import { holdsAtLeast, type Rank, RANKS } from "../../../protocol/ranks.ts";
import { seesChannel } from "../../../rules/visibility.ts";
import { type ChannelRegistration, keptRank } from "../../../store/registrations.ts";
import type { RegisteredChannels } from "../channels/registered_channels.ts";

/** Also the answer for a secret channel, to those who may not know of it. */
export const NOT_REGISTERED = new Failure("NOT_REGISTERED", "That channel isn't registered");

/** The answer where another command has changed a channel while this one waited for the store. */
export const OVERTAKEN = new Failure("TRY_AGAIN", "The channel has just changed. Try again");

/** What a command takes in a channel: a kept rank of at least this one, or to be its founder. */
export type Standing = Rank | "founder";

/** Who may know of a registered channel, and who may do what there. Only kept ranks count. */
export class ChannelAccess {
  constructor(private readonly channels: RegisteredChannels) {}

  /** Why the asker may not use a command that takes some standing. */
  refuse(context: Context, name: ByteString, least: Standing): Failure | undefined {
    return refuseStanding(context, this.channels.get(foldCase(name)), least);
  }
}

/** Whether the asker may know that a registered channel exists. */
export function knowsOf(
  { config, network, session, user }: Context,
  it: ChannelRegistration,
): boolean {
  const account = session.login?.id;
  if (account !== undefined && (keptRank(it, account) || it.offeredTo === account)) return true;
  const channel = network().channels.get(it.key);
  return channel !== undefined && seesChannel(user, channel, config);
}

/** Why the asker lacks some standing in a channel, if they do. */
export function refuseStanding(
  context: Context,
  registration: ChannelRegistration | undefined,
  least: Standing,
): Failure | undefined {
  const account = context.session.login?.id;
  if (account === undefined) return ACCOUNT_REQUIRED;
  if (!registration || !knowsOf(context, registration)) return NOT_REGISTERED;
  if (least === "founder") {
    if (account === registration.founder) return undefined;
    return new Failure("NO_PRIVILEGES", "That is for the channel's founder");
  }
  if (holdsAtLeast(keptRank(registration, account), least)) return undefined;
  return new Failure("NO_PRIVILEGES", `That takes a kept rank of ${RANKS[least].title} or above`);
}

/** The least rank that may give or take a rank with MODE. */
export function grantedBy(rank: Rank): Rank {
  return CHANNEL_MODES.get(rank)!.changedBy as Rank;
}
