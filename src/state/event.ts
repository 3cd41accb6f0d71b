import type { ByteString } from "../protocol/bytes.ts";
import type { Folded } from "../protocol/fold_case.ts";
import type { Message, Tags } from "../protocol/message.ts";
import type { ModeChange } from "../protocol/mode_changes.ts";
import type { TextLine } from "../protocol/multiline.ts";
import type { Rank, Ranks } from "../protocol/ranks.ts";
import type { Channel, Identity } from "./channel.ts";
import type { ActorId } from "./network.ts";
import type { Removal } from "./removal.ts";
import type { ServerId } from "./server.ts";
import type { BanScope, ServerBan } from "./server_ban.ts";
import type { RankSetting, Setting } from "./setting.ts";
import type { NewUser, Profile, UserId } from "./user.ts";
import type { Version } from "./version.ts";

export type SpeechCommand = "PRIVMSG" | "NOTICE" | "TAGMSG" | "SQUERY";

/** What is said, apart from who says it to whom. */
export interface Speech {
  readonly command: SpeechCommand;
  /** Empty for TAGMSG. With `lines`, all of them joined. */
  readonly text: ByteString;
  /** Only for a multiline message, of which at least one line is not empty. */
  readonly lines?: readonly TextLine[] | undefined;
  readonly clientTags?: Tags | undefined;
  /** Only from a bridge to a channel: the name that clients see as the speaker. */
  readonly relayedName?: ByteString | undefined;
}

/** Which message is taken back. */
export interface Redaction {
  /** A channel's name, or the nick that a private message went to. */
  readonly target: ByteString;
  readonly msgid: ByteString;
  readonly reason: ByteString | undefined;
  /** Of a STATUSMSG: those who never saw it don't hear of this either. */
  readonly least?: Rank | undefined;
}

/**
 * Whether a server without CONVERGE checked a JOIN against a registered channel's modes. It is
 * undefined where that server's lines don't show it.
 */
export type Admission = "checked" | "unchecked" | undefined;

export interface Entrant {
  readonly user: UserId;
  readonly ranks: Ranks;
}

/** What a server that has versions says of a channel. */
export interface ChannelReport extends Identity {
  readonly name: ByteString;
  readonly settings: readonly Setting[];
  readonly ranks: readonly RankSetting[];
  readonly entrants: readonly Entrant[];
  /** Whether `settings` are all that the channel has. */
  readonly whole: boolean;
}

/** What an ENCAP line carries. */
export interface Encapsulated {
  readonly destination: ByteString;
  readonly subcommand: ByteString;
  readonly params: readonly ByteString[];
}

/**
 * Something that has been allowed to happen, whoever asked for it. Events name users and servers by
 * id. One that names something gone, or that would alter nothing, causes no change.
 */
export type Event =
  | { kind: "introduce"; user: NewUser }
  /** With a `version`, it holds only if that is the latest. */
  | { kind: "nick"; user: UserId; nick: ByteString; version?: Version }
  | { kind: "userModes"; by: ActorId; user: UserId; changes: readonly ModeChange[] }
  | { kind: "away"; user: UserId; text: ByteString | undefined }
  | { kind: "profile"; by: ActorId; user: UserId; fields: Partial<Profile> }
  | { kind: "quit"; user: UserId; reason: ByteString; killer?: ActorId }
  /** Makes an empty channel with mode `P`, or as it was `saved`. That replaces one that has no members. */
  | { kind: "openChannel"; name: ByteString; saved?: Partial<Channel> }
  /** Adopts the incarnation that the channel has on another server that shares the database. */
  | { kind: "reincarnate"; channel: Folded; incarnation: ByteString; created: number }
  /** Makes the channel if need be. */
  | ({ kind: "join"; name: ByteString; admission?: Admission } & Entrant)
  /** The JOINs of many in one step, as a server puts them there with NJOIN. */
  | {
    kind: "joinAll";
    by: ServerId;
    name: ByteString;
    entrants: readonly Entrant[];
    admission?: Admission;
  }
  | { kind: "part"; user: UserId; channel: Folded; reason: ByteString }
  | { kind: "kick"; by: ActorId; user: UserId; channel: Folded; reason: ByteString }
  | { kind: "topic"; by: ActorId; channel: Folded; text: ByteString }
  /** The parameter of a rank is the member's nick. */
  | {
    kind: "channelModes";
    by: ActorId;
    channel: Folded;
    changes: readonly ModeChange[];
  }
  /** Sets or removes text that is no mode. `name` is a word of two or more bytes, and not `TOPIC`. */
  | {
    kind: "channelSetting";
    by: ActorId;
    channel: Folded;
    name: ByteString;
    value: ByteString | undefined;
  }
  | ({ kind: "mergeChannel"; by: ActorId } & ChannelReport)
  | { kind: "mergeRemoval"; by: ActorId; removal: Removal }
  /** Drops the old markers of one channel, or without `channel` those that belong to none. */
  | { kind: "forgetMarkers"; channel?: Folded }
  /** Without `by` it is from a built-in service, which tells the user by itself. */
  | { kind: "invite"; by: UserId | undefined; user: UserId; name: ByteString; admits: boolean }
  /** With `least`, only members of that rank or above hear it. */
  | { kind: "sayToChannel"; by: ActorId; channel: Folded; speech: Speech; least?: Rank | undefined }
  | { kind: "sayToUser"; by: ActorId; user: UserId; speech: Speech }
  /** The mask starts with `$` for servers or `#` for hosts. */
  | { kind: "sayToMask"; by: ActorId; mask: ByteString; speech: Speech }
  /** `user` is whoever got the private message, if they are here. */
  | { kind: "redact"; by: UserId; redaction: Redaction; user?: UserId | undefined }
  | { kind: "wallops"; by: ActorId; text: ByteString }
  | { kind: "ban"; by: ActorId; ban: ServerBan }
  | { kind: "unban"; by: ActorId; scope: BanScope; mask: ByteString }
  | {
    kind: "addServer";
    id: ServerId;
    uplink: ServerId;
    name: ByteString;
    info: ByteString;
    converges?: boolean;
  }
  | { kind: "serverInfo"; server: ServerId; info: ByteString }
  /** Removes a server, with every server and user behind it. */
  | { kind: "split"; server: ServerId; reason: ByteString }
  /** For the servers that match a mask, or for the server of a nick. */
  | ({ kind: "encap"; by: ActorId } & Encapsulated)
  /** A line that is only passing through, such as a query for another server. */
  | { kind: "relay"; by: ActorId; toward: ServerId; message: Message };

export type EventOf<Kind extends Event["kind"]> = Extract<Event, { kind: Kind }>;

/** The event that merges settings, which bring their own versions, into a channel. */
export function settingsMerge(
  by: ActorId,
  { name, incarnation, created }: Identity & Pick<Channel, "name">,
  settings: readonly Setting[],
): EventOf<"mergeChannel"> {
  const news = { settings, ranks: [], entrants: [], whole: false };
  return { kind: "mergeChannel", by, name, incarnation, created, ...news };
}
