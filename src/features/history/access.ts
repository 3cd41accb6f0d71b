import type { ByteString } from "../../protocol/bytes.ts";
import type { Channel } from "../../state/channel.ts";
import { findUser, type Network } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import type { Conversation, PrivateConversation } from "../../store/conversation.ts";
import type { History } from "../../store/history.ts";
import type { View } from "../../store/history_query.ts";
import type { Parties } from "./parties.ts";
import type { Promotions } from "./promotions.ts";

/** A conversation, and how much of it one reader may see. */
export interface Opening {
  readonly conversation: Conversation;
  readonly view: View;
}

/** Who may read what. Every command asks here, so that none can show what another hides. */
export class Access {
  constructor(
    readonly history: History,
    readonly parties: Parties,
    private readonly promotions: Promotions,
  ) {}

  /** Only members read a channel, and only its present life. */
  toChannel(user: User, channel: Channel | undefined, events: boolean): Opening | undefined {
    if (!channel?.members.has(user.id)) return undefined;
    const promotions = this.promotions.of(user, channel);
    return {
      conversation: { channel: channel.key, incarnation: channel.incarnation },
      view: { rank: promotions.length, promotions, events },
    };
  }

  /**
   * What a user may mean by a name: their conversation with whoever has that nick now, then those
   * with accounts and guests that went by it. For a guest these are shared with earlier holders of
   * the nick, so nothing in them may be shown.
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

  /** The first conversation of that name that holds anything. Only accounts have any. */
  async toPrivate(
    network: Network,
    user: User,
    name: ByteString,
    events: boolean,
  ): Promise<Opening | undefined> {
    if (user.accountId === undefined) return undefined;
    const view = { rank: 0, events };
    for (const conversation of await this.conversationsWith(network, user, name)) {
      if (await this.history.latestTime(conversation, view)) return { conversation, view };
    }
    return undefined;
  }
}
