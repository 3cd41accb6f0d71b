import type { Answer, ServiceContext } from "../../../commands/command.ts";
import { usePrivilege } from "../../../commands/privileges.ts";
import { ACCOUNT_REQUIRED } from "../../../commands/services/service.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { foldCase } from "../../../protocol/fold_case.ts";
import { matchesMask } from "../../../protocol/masks.ts";
import { holdsAtLeast, RANK } from "../../../protocol/ranks.ts";
import { formatTime } from "../../../protocol/stamp.ts";
import { type ChannelRegistration, keptRank } from "../../../store/registrations.ts";
import type { RegisteredChannels } from "../channels/registered_channels.ts";
import { firstByName } from "../first_by_name.ts";
import { knowsOf, NOT_REGISTERED } from "./access.ts";

export const MAX_LISTED_CHANNELS = 100;

/** ChanServ's commands that only read. */
export class Descriptions {
  constructor(private readonly channels: RegisteredChannels) {}

  /** INFO. Those who could change the key may see it, since they can't get in without. */
  async info(context: ServiceContext, name: ByteString): Promise<Answer> {
    const { ircd, network, session, tell } = context;
    const registration = this.channels.get(foldCase(name));
    if (!registration || !knowsOf(context, registration)) return NOT_REGISTERED;
    const { key, founder, offeredTo } = registration;
    if (!knowsOf({ ...context, user: { ...context.user, privileges: [] } }, registration)) {
      usePrivilege(context, "channels", `ChanServ INFO ${registration.name}`);
    }
    const accounts = await ircd.accounts!.findAll([founder, offeredTo ?? founder]);
    const own = session.login?.id;
    tell(`Channel: ${registration.name}`);
    tell(`Founder: ${accounts.get(founder)?.name ?? "none"}`);
    tell(`Registered: ${formatTime(registration.registered)}`);
    tell(`History: ${registration.history}`);
    const receiver = offeredTo && accounts.get(offeredTo);
    if (receiver && (own === founder || own === offeredTo)) tell(`Offered to: ${receiver.name}`);
    const password = network().channels.get(key)?.password;
    if (password && holdsAtLeast(keptRank(registration, own), RANK.halfOp)) {
      tell(`Key: ${password}`);
    }
  }

  /** AMODE without a change: the kept ranks, in the order in which they would inherit. */
  async keptRanks({ ircd, tell }: ServiceContext, name: ByteString): Promise<Answer> {
    const { founder, ranks, name: shown } = this.channels.get(foldCase(name))!;
    const accounts = await ircd.accounts!.findAll([founder, ...ranks.keys()]);
    for (const [id, { name }] of accounts) if (id === founder) tell(`+q ${name} (founder)`);
    for (const [id, rank] of ranks) {
      if (accounts.has(id)) tell(`+${rank} ${accounts.get(id)!.name}`);
    }
    return `End of the ranks of ${shown}`;
  }

  /** LIST: the channels that match a mask, or without one those in which the asker has a part. */
  async list(context: ServiceContext, mask: ByteString | undefined): Promise<Answer> {
    const own = context.session.login?.id;
    if (mask === undefined && own === undefined) return ACCOUNT_REQUIRED;
    // An operator's search finds the secret channels too.
    if (mask !== undefined) usePrivilege(context, "channels", `ChanServ LIST ${mask}`);
    const isWanted = (it: ChannelRegistration): boolean =>
      mask === undefined
        ? partIn(it, own) !== ""
        : matchesMask(mask, it.name) && knowsOf(context, it);
    const { first, count } = await firstByName(context, this.channels.all(), {
      limit: MAX_LISTED_CHANNELS,
      isWanted,
      nameOf: ({ key }) => key,
    });
    for (const it of first) context.tell(`${it.name} ${partIn(it, own)}`.trimEnd());
    return `Channels shown: ${first.length} of ${count}`;
  }
}

function partIn(registration: ChannelRegistration, account: ByteString | undefined): ByteString {
  if (account === undefined) return "";
  if (account === registration.founder) return "founder";
  const rank = registration.ranks.get(account);
  return [rank && `+${rank}`, registration.offeredTo === account && "offered to you"]
    .filter(Boolean).join(", ");
}
