import { UNKNOWN_ACCOUNT } from "../../../commands/accounts/administer.ts";
import type { Answer, ServiceContext } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import { runCharged } from "../../../commands/pace.ts";
import { mayShow, refuseContact } from "../../../commands/screening.ts";
import { ACCOUNT_REQUIRED, serviceNotice } from "../../../commands/services/service.ts";
import type { Config } from "../../../config/config.ts";
import { type ByteString, toText } from "../../../protocol/bytes.ts";
import { Failure } from "../../../protocol/failure.ts";
import { foldCase, sameName } from "../../../protocol/fold_case.ts";
import { isRegistrable } from "../../../protocol/names.ts";
import { holdsAtLeast, RANK } from "../../../protocol/ranks.ts";
import {
  type Channel,
  HISTORY_POLICIES,
  historyPolicy,
  isRegistered,
} from "../../../state/channel.ts";
import { walkOver } from "../../../state/slices.ts";
import type { Account } from "../../../store/accounts.ts";
import type {
  ChannelRegistration,
  NewRegistration,
  Registrations,
} from "../../../store/registrations.ts";
import { removeAllMarks } from "../channels/marks.ts";
import type { RegisteredChannels } from "../channels/registered_channels.ts";
import { NOT_REGISTERED, OVERTAKEN, refuseStanding } from "./access.ts";

const ONLY_SHARED = new Failure(
  "INVALID_PARAMS",
  "Only a channel whose name begins with # can be registered",
);
const NOT_AN_OPERATOR = new Failure("NO_PRIVILEGES", "You must be an operator in that channel");
const TAKEN = new Failure("ALREADY_REGISTERED", "That channel is already registered");
const TAKEN_ELSEWHERE = new Failure(
  "ALREADY_REGISTERED",
  "That channel is registered on a server that has other accounts",
);
const NO_OFFER = new Failure("NO_OFFER", "That channel has not been offered to you");

/** ChanServ's commands that give a channel a founder, or take it away. */
export class Ownership {
  constructor(private readonly channels: RegisteredChannels) {}

  /** REGISTER. */
  register(context: ServiceContext, name: ByteString): Answer | Promise<Answer> {
    const { config, network, session, user } = context;
    const [key, founder] = [foldCase(name), session.login!.id!];
    if (!isRegistrable(name)) return ONLY_SHARED;
    return this.channels.change(key, async (store, present) => {
      const channel = network().channels.get(key);
      if (!channel || !holdsAtLeast(channel.members.get(user.id), RANK.op)) return NOT_AN_OPERATOR;
      if (present) return TAKEN;
      if (this.channels.isRegisteredElsewhere(channel)) return TAKEN_ELSEWHERE;
      await this.channels.reserve(key);
      if (!await store.register(wanted(channel, founder), config.accounts.maxChannels)) {
        return await store.find(key) ? TAKEN : overQuota(config);
      }
      logAction(context, `registered ${channel.name}`);
      return `Registered ${channel.name}. You are its founder`;
    });
  }

  /** UNREGISTER. */
  unregister(context: ServiceContext, name: ByteString): Promise<Answer> {
    return this.#asFounder(context, name, async (store, registration) => {
      if (!await store.drop(registration)) return OVERTAKEN;
      logAction(context, `unregistered ${registration.name}`);
      return `Unregistered ${registration.name}`;
    });
  }

  /** SET HISTORY. */
  setHistory(
    context: ServiceContext,
    name: ByteString,
    word: ByteString,
  ): Answer | Promise<Answer> {
    const policy = HISTORY_POLICIES.find((it) => sameName(it, word));
    if (!policy) return new Failure("INVALID_PARAMS", "History is all, since-join or off");
    return this.#asFounder(
      context,
      name,
      async (store, registration) =>
        await store.setHistory(registration, policy)
          ? `Changed the history of ${registration.name} to ${policy}`
          : OVERTAKEN,
    );
  }

  /** TRANSFER. An offer to the founder withdraws an earlier one. */
  offer(context: ServiceContext, name: ByteString, receiver: ByteString): Promise<Answer> {
    return this.#asFounder(context, name, async (store, registration) => {
      const account = await context.ircd.accounts!.find(foldCase(receiver));
      if (!account) return UNKNOWN_ACCOUNT;
      const to = account.id === registration.founder ? undefined : account.id;
      if (!await store.offer(registration, to)) return OVERTAKEN;
      if (!to) return `${registration.name} stays yours, and is offered to nobody`;
      if (to !== registration.offeredTo) await announceOffer(context, account, registration.name);
      const how = howToAccept(registration.name);
      return `Offered ${registration.name} to ${account.name}, who takes it with ${how}`;
    });
  }

  /** TRANSFER ACCEPT. */
  accept(context: ServiceContext, name: ByteString): Promise<Answer> {
    const { config, session } = context;
    const [key, account] = [foldCase(name), session.login!.id!];
    return this.channels.change(key, async (store, present) => {
      if (present?.offeredTo !== account) return NO_OFFER;
      if (!await store.accept(key, account, config.accounts.maxChannels)) {
        return (await store.find(key))?.offeredTo === account ? overQuota(config) : NO_OFFER;
      }
      logAction(context, `accepted ${present.name}`);
      return `You are the founder of ${present.name}`;
    });
  }

  /** TAKEOVER. */
  async takeOver(
    context: ServiceContext,
    name: ByteString,
    receiver?: ByteString,
  ): Promise<Answer> {
    const { ircd, network, session } = context;
    const key = foldCase(name);
    if (!isRegistrable(name)) return ONLY_SHARED;
    receiver ??= session.login?.id && session.login.name;
    if (!receiver) return ACCOUNT_REQUIRED;
    const account = await ircd.accounts!.find(foldCase(receiver));
    if (!account) return UNKNOWN_ACCOUNT;
    return await this.channels.change(key, async (store, present) => {
      const channel = network().channels.get(key);
      if (!channel) return new Failure("NO_SUCH_CHANNEL", "There is no such channel");
      await this.channels.reserve(key);
      if (!await store.assign(wanted(channel, account.id))) return UNKNOWN_ACCOUNT;
      const former = present && ircd.accounts!.knownNameOf(present.founder);
      logAction(
        context,
        `took over ${channel.name} from ${former ?? "nobody"} for ${account.name}`,
      );
      return `${account.name} is the founder of ${channel.name}`;
    });
  }

  /** SADROP. It also clears the mark of a server that has left the network for good. */
  drop(context: ServiceContext, name: ByteString): Promise<Answer> {
    const { ircd, network } = context;
    const key = foldCase(name);
    return this.channels.change(key, async (store, present) => {
      const channel = network().channels.get(key);
      if (present) {
        if (!await store.drop(present)) return OVERTAKEN;
      } else if (channel && isRegistered(channel)) removeAllMarks(ircd.live, channel);
      else return NOT_REGISTERED;
      logAction(context, `dropped ${name} as an operator`);
      return `Unregistered ${name}`;
    });
  }

  #asFounder(
    context: Context,
    name: ByteString,
    operation: (store: Registrations, registration: ChannelRegistration) => Promise<Answer>,
  ): Promise<Answer> {
    return this.channels.change(
      foldCase(name),
      async (store, present) =>
        refuseStanding(context, present, "founder") ?? await operation(store, present!),
    );
  }
}

function wanted(channel: Channel, founder: ByteString): NewRegistration {
  return { key: channel.key, name: channel.name, founder, history: historyPolicy(channel) };
}

function overQuota({ accounts: { maxChannels } }: Config): Failure {
  return new Failure("LIMIT_REACHED", `An account may own at most ${maxChannels} channels`);
}

/**
 * Tells an account's users on this server of an offer. A channel's name can be spam, so it must pass
 * the filters and caller-ID, as in an INVITE. Whoever is not told finds the offer with LIST.
 */
async function announceOffer(context: Context, to: Account, channel: ByteString): Promise<void> {
  const { ircd, config, network, user: sender } = context;
  if (!mayShow(context, { kind: "private", text: channel, target: to.name })) return;
  const text = `${sender.nick} offers you ${channel}: ${howToAccept(channel)}`;
  await runCharged(
    context,
    walkOver(ircd.sessions.byUser.values(), ({ id, login, sessions }) => {
      const recipient = login?.id === to.id && network().users.get(id);
      if (!recipient || refuseContact(context, { sender, recipient, command: "INVITE" })) return;
      const notice = serviceNotice(config, "ChanServ", recipient.nick, text);
      for (const session of sessions) session.send(notice);
    }),
  );
}

function howToAccept(channel: ByteString): ByteString {
  return `/msg ChanServ TRANSFER ACCEPT ${channel}`;
}

/** At the level `info`, since notices also go to &SERVER, and the channel may be secret. */
function logAction({ ircd, session, user }: Context, action: ByteString): void {
  ircd.log.info(toText(`ChanServ: ${user.nick} from ${session.address} ${action}`));
}
