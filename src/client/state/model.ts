import { Map as PersistentMap } from "immutable";
import type { Ranks } from "../../protocol/ranks.ts";
import type { Point } from "./line.ts";

/** One thing that a conversation shows. */
export interface Entry {
  /** The message id, or one made up for a line without. */
  readonly id: string;
  readonly time: number;
  /**
   * The first three are what people say. `movement` is a join, a departure or a new nick, `event`
   * any other change, and `info` a reply that only this client has seen.
   */
  readonly kind: "message" | "action" | "notice" | "movement" | "event" | "info";
  readonly nick: string;
  readonly text: string;
  readonly isMine?: boolean;
  readonly mentionsMe?: boolean;
  readonly replyTo?: string | undefined;
  /** The nick of the bridge that said it for someone on another network. */
  readonly relayedBy?: string | undefined;
}

/** Whether someone has put one emoji under one message, by the last that they said of it. */
export interface Reaction {
  /** The id of the TAGMSG, by which it may be erased. */
  readonly id: string;
  readonly emoji: string;
  readonly nick: string;
  /** The account, or a guest's nick. */
  readonly who: string;
  readonly isMine: boolean;
  /** False once it is taken back. That is remembered, because history arrives newest first. */
  readonly isOn: boolean;
  readonly time: number;
}

/** Someone in a channel. */
export interface Member {
  readonly nick: string;
  readonly ranks: Ranks;
}

/** What is known of a user, whatever channels they are in. */
export interface Person {
  /** `user@host`. */
  readonly address?: string | undefined;
  readonly account?: string | undefined;
  readonly isAway?: boolean;
  readonly displayName?: string | undefined;
  readonly avatar?: string | undefined;
}

/** A channel, a private talk, or the server's own notices. */
export interface Conversation {
  readonly key: string;
  readonly name: string;
  readonly kind: "channel" | "private" | "server";
  /** The keys of the nicks that the other person had before. */
  readonly formerKeys: readonly string[];
  /** `wanted` is a channel to join again once there is a connection. */
  readonly membership: "joined" | "wanted" | "outside";
  readonly topic: string;
  /** A channel's modes by letter, each with its parameter or "". */
  readonly modes: Readonly<Record<string, string>>;
  readonly members: PersistentMap<string, Member>;
  /** Oldest first. */
  readonly entries: readonly Entry[];
  /** By the id of the message. */
  readonly reactions: PersistentMap<string, readonly Reaction[]>;
  /** The ids of erased messages, which a page of history on its way must not bring back. */
  readonly erased: readonly string[];
  /** When each nick was last heard to be typing, by the browser's clock. */
  readonly typing: PersistentMap<string, number>;
  readonly readUpTo: number;
  /** The oldest line fetched from history, before which the next page ends. */
  readonly oldest?: Point | undefined;
  /** Whether history has nothing older. */
  readonly hasStart: boolean;
  /** Whether what was said before this connection has been fetched. */
  readonly isCaughtUp: boolean;
  /** The time of the last entry before the connection was lost, until the gap is filled. */
  readonly gapAfter?: number | undefined;
}

/** A message that the server has not confirmed. */
export interface Outgoing {
  /** Random. It travels with the message, so that its echo or its copy in history settles it. */
  readonly nonce: string;
  readonly target: string;
  readonly text: string;
  readonly isAction?: boolean | undefined;
  readonly replyTo?: string | undefined;
  /** `unsure` was on its way when the connection was lost. */
  readonly status: "waiting" | "sending" | "unsure" | "failed";
  readonly reason?: string | undefined;
}

/** All that the client knows. It is never modified, only replaced. */
export interface ChatState {
  readonly isOnline: boolean;
  /** Why the server ended a connection since the last welcome, such as for a ban. */
  readonly farewell?: string | undefined;
  readonly serverName: string;
  /** The capabilities that the server offers, with their values. */
  readonly offered: PersistentMap<string, string>;
  readonly isupport: PersistentMap<string, string>;
  readonly nick: string;
  readonly account?: string | undefined;
  /** Whether the server keeps this user in their channels while no device is connected. */
  readonly staysOnline?: boolean;
  readonly conversations: PersistentMap<string, Conversation>;
  readonly people: PersistentMap<string, Person>;
  /** Read markers of conversations that are not open yet. */
  readonly markers: PersistentMap<string, number>;
  readonly outbox: readonly Outgoing[];
  /** How many ids have been made up. */
  readonly madeUpIds: number;
}

/** The client tag that carries the nonce of an outgoing message. */
export const NONCE_TAG = "+denircd/nonce";

/** The state before the first line. */
export const INITIAL_STATE: ChatState = {
  isOnline: false,
  serverName: "",
  offered: PersistentMap(),
  isupport: PersistentMap(),
  nick: "",
  conversations: PersistentMap(),
  people: PersistentMap(),
  markers: PersistentMap(),
  outbox: [],
  madeUpIds: 0,
};
