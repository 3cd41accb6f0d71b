import type { ByteString } from "../../protocol/bytes.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import { laterStamp, stampAt } from "../../protocol/stamp.ts";
import type { LocalUser } from "../../sessions/local_user.ts";
import { type Channel, historyPolicy } from "../../state/channel.ts";
import { findUser, type Network } from "../../state/network.ts";
import type { User, UserId } from "../../state/user.ts";
import type { Conversation, PrivateConversation } from "../../store/conversation.ts";
import type { History } from "../../store/history.ts";
import type { PageRequest, View } from "../../store/history_request.ts";
import type { Parties } from "./parties.ts";
import type { RankTimes } from "./rank_times.ts";
import type { Stays } from "./stays.ts";

export const STORE_IS_DOWN = "The database is unavailable, try again later";

/** A stamp after all that is stored. */
const NEVER = stampAt(Number.MAX_SAFE_INTEGER);

/** A conversation, and the part of it that one reader may see. */
export interface Readable {
  readonly conversation: Conversation;
  readonly view: View;
}

/** A channel or a nick, with what one user may read under that name. */
export interface Source extends Pick<PageRequest, "conversations" | "view"> {
  readonly name: ByteString;
  /** Undefined for a nick. */
  readonly channel?: Folded;
}

/** A view of a private conversation, which has no ranks. */
export function privateView(events: boolean): View {
  return { rank: 0, events };
}

/**
 * The rules on who may read which history. Every history command asks here, so that none of them
 * shows what another one hides.
 */
export class HistoryAccess {
  constructor(
    readonly history: History,
    readonly parties: Parties,
    private readonly rankTimes: RankTimes,
    private readonly stays: Stays,
    private readonly localUsers: ReadonlyMap<UserId, Pick<LocalUser, "historyStart">>,
  ) {}

  /**
   * A channel's history, for its members only. It begins when the channel was last created, at the
   * member's own `historyStart`, or where the channel's policy says. An account also reads what
   * was said during its earlier stays.
   */
  toChannel(user: User, channel: Channel | undefined, events: boolean): Readable | undefined {
    if (!channel?.members.has(user.id)) return undefined;
    const rankTimes = this.rankTimes.of(user, channel);
    const policy = historyPolicy(channel);
    const start = this.localUsers.get(user.id)?.historyStart(channel.key);
    const own = policy === "since-join" && this.stays.joined(user, channel) || NEVER;
    const joined = policy === "all" ? start : laterStamp(own, start);
    const stays = user.accountId === undefined || policy === "off"
      ? undefined
      : { account: user.accountId, channel: channel.key };
    return {
      conversation: { channel: channel.key, incarnation: channel.incarnation },
      view: { rank: rankTimes.length, rankTimes, joined, stays, events },
    };
  }

  /** Like `toChannel`, as a `Source`. */
  channelSource(user: User, channel: Channel | undefined, events: boolean): Source | undefined {
    const readable = this.toChannel(user, channel, events);
    if (!channel || !readable) return undefined;
    const { conversation, view } = readable;
    return { name: channel.name, channel: channel.key, conversations: [conversation], view };
  }

  /** The conversations with a nick. Undefined for a guest, who has no private history. */
  async privateSource(
    network: Network,
    user: User,
    name: ByteString,
    events: boolean,
  ): Promise<Source | undefined> {
    if (user.accountId === undefined) return undefined;
    const conversations = await this.conversationsWith(network, user, name);
    // The nick stays as it was written: it may stand for several people, and irctest expects that.
    return { name, conversations, view: privateView(events) };
  }

  /**
   * The private conversations that a user may mean by a name: first the one with whoever has that
   * nick now, then those with accounts and guests that had it before.
   *
   * Show nothing of these to a guest. A guest is filed under their nick, so their conversations
   * include those of everyone who had the nick before them.
   */
  async conversationsWith(
    network: Network,
    user: User,
    name: ByteString,
  ): Promise<PrivateConversation[]> {
    const own = this.parties.of(user);
    const holder = findUser(network, name);
    const present = holder ? [this.parties.of(holder)] : [];
    const former = await this.history.correspondentsCalled(own.id, name);
    const peers = [...present, ...former.filter(({ id }) => id !== present[0]?.id)];
    return peers.map((peer) => ({ parties: [own, peer] }));
  }
}
