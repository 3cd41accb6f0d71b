import type { ByteString } from "../protocol/bytes.ts";
import type { Message } from "../protocol/message.ts";
import type { ModeChange } from "../protocol/mode_changes.ts";
import type { Rank, Ranks } from "../protocol/ranks.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { Channel } from "./channel.ts";
import type { Admission, Encapsulated, Redaction, Speech } from "./event.ts";
import type { Actor, Network } from "./network.ts";
import type { Removal } from "./removal.ts";
import type { Server } from "./server.ts";
import type { ServerBan } from "./server_ban.ts";
import type { RankSetting, Setting } from "./setting.ts";
import type { User } from "./user.ts";

/** The two ends of a broken link: the server that stays, and the one that is gone. */
interface Split {
  readonly near: Server;
  readonly far: Server;
}

/** What one event has added to a channel. */
export interface ChannelNews {
  readonly settings: readonly Setting[];
  readonly ranks: readonly RankSetting[];
  readonly entrants: readonly User[];
  /** Whether the event brought all the channel's settings. */
  readonly whole: boolean;
}

/**
 * What an event really did. A change carries whole records, so that it can be rendered without a
 * snapshot. They are as the event left them, or as they last were if it removed them.
 */
export type Change =
  & { readonly stamp: Stamp }
  & Readonly<
    | { kind: "introduced"; user: User }
    | { kind: "renamed"; before: User; user: User }
    | { kind: "userModes"; by: Actor; before: User; user: User; changes: readonly ModeChange[] }
    | { kind: "away"; before: User; user: User }
    | { kind: "profile"; by: Actor; before: User; user: User }
    | { kind: "quit"; user: User; reason: ByteString; killer?: Actor | undefined; split?: Split }
    | { kind: "channelOpened"; channel: Channel }
    /** The channel has another identity. If it has `lost`, an older one has taken its place. */
    | { kind: "reincarnated"; before: Channel; channel: Channel; lost: boolean }
    /** Follows the changes that clients see of a JOIN, MODE or TOPIC, and holds their versions. */
    | (
      & { kind: "channelUpdated"; by: Actor; before: Channel | undefined; channel: Channel }
      & ChannelNews
    )
    | { kind: "removalNoted"; by: Actor; removal: Removal }
    /** The user's nick is as it was, with a later version. */
    | { kind: "nickRenewed"; user: User }
    /** `group` holds all who entered in the same step, in the order of their changes. */
    | {
      kind: "joined";
      user: User;
      channel: Channel;
      ranks: Ranks;
      by: Server | undefined;
      group: readonly User[];
      admission?: Admission;
    }
    | { kind: "parted"; user: User; channel: Channel; reason: ByteString }
    | { kind: "kicked"; by: Actor; user: User; channel: Channel; reason: ByteString }
    /** A `repeated` text is news only to servers, which may hold another since a split. */
    | { kind: "topic"; by: Actor; channel: Channel; repeated: boolean }
    | {
      kind: "channelModes";
      by: Actor;
      channel: Channel;
      changes: readonly ModeChange[];
    }
    | { kind: "invited"; by: User; user: User; name: ByteString; channel: Channel | undefined }
    | { kind: "saidToChannel"; by: Actor; channel: Channel; speech: Speech; least?: Rank }
    | { kind: "saidToUser"; by: Actor; user: User; speech: Speech }
    | { kind: "saidToMask"; by: Actor; mask: ByteString; speech: Speech }
    /** It is `late` where this server learns of it from its marker. */
    | {
      kind: "redacted";
      by: Actor;
      redaction: Redaction;
      channel?: Channel;
      user?: User;
      late?: true;
    }
    | { kind: "wallops"; by: Actor; text: ByteString }
    | { kind: "banned"; by: Actor; ban: ServerBan }
    | { kind: "unbanned"; by: Actor; ban: ServerBan }
    | { kind: "serverAdded"; server: Server; uplink: Server }
    /** Follows the "quit" of each user who went with it. `servers` are all that are gone. */
    | { kind: "split"; split: Split; servers: readonly Server[]; reason: ByteString }
    | ({ kind: "encapsulated"; by: Actor } & Encapsulated)
    | { kind: "relayed"; by: Actor; toward: Server; message: Message }
  >;

export type ChangeOf<Kind extends Change["kind"]> = Extract<Change, { kind: Kind }>;

export interface Outcome {
  readonly network: Network;
  readonly changes: readonly Change[];
}

export function changed(network: Network, change: Change): Outcome {
  return { network, changes: [change] };
}

const NO_NEWS: ChannelNews = { settings: [], ranks: [], entrants: [], whole: false };

/** The change that tells other servers, and the store, what is new in a channel. */
export function channelUpdate(
  stamp: Stamp,
  by: Actor,
  before: Channel | undefined,
  channel: Channel,
  news: Partial<ChannelNews>,
): Change {
  return { kind: "channelUpdated", stamp, by, before, channel, ...NO_NEWS, ...news };
}
