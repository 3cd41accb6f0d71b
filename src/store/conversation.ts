import type { ByteString } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";

/**
 * The history of one incarnation of a channel: from its creation until it empties. A `+P` channel
 * keeps its incarnation across restarts. That of a `&` channel is never told to another server.
 *
 * Linked servers can hold different incarnations of a channel, as when one side created it again
 * during a netsplit. Until they have agreed on one, each side reads only its own. An incarnation
 * that ended during the split stays unreadable.
 */
export interface ChannelConversation {
  /** The folded name. */
  readonly channel: ByteString;
  readonly incarnation: ByteString;
}

/** One end of a private conversation. */
export interface Party {
  /**
   * A built-in account's id, or an id from one of the functions below. A user who is logged in here
   * has theirs in `User.accountId`.
   */
  readonly id: ByteString;
  /** What `History.correspondents` calls it. */
  readonly name: ByteString;
  /** The nick that an account used for one message. The conversation is found under it too. */
  readonly nick?: ByteString;
}

/** The order of the parties makes no difference. They are equal for notes to oneself. */
export interface PrivateConversation {
  readonly parties: readonly [Party, Party];
}

export type Conversation = ChannelConversation | PrivateConversation;

/** The id of an account that the network's services vouch for. */
export function servicesPartyId(name: ByteString): ByteString {
  return `$${foldCase(name)}`;
}

/** The id of a user name that PAM accepted. Unlike other names, it is case-sensitive. */
export function pamPartyId(name: ByteString): ByteString {
  return `%${name}`;
}

/**
 * Someone who is not logged in, filed under their nick. The next holder of the nick gets the same
 * id, so never run a query on behalf of a guest. If the nick is registered later, that account has
 * an id of its own, and inherits nothing.
 */
export function guestParty(nick: ByteString): Party {
  return { id: `~${foldCase(nick)}`, name: nick };
}

export function isGuest(party: Party): boolean {
  return party.id.startsWith("~");
}

/** The `conversation` column. No channel's name holds a space. */
export function keyOf(conversation: Conversation): ByteString {
  if ("channel" in conversation) return conversation.channel;
  const [{ id: a }, { id: b }] = conversation.parties;
  return a < b ? `${a} ${b}` : `${b} ${a}`;
}

export function incarnationOf(conversation: Conversation): ByteString {
  return "channel" in conversation ? conversation.incarnation : "";
}
