import type { ByteString } from "../protocol/bytes.ts";
import type { CapabilitySet } from "../protocol/capabilities.ts";
import type { Rank } from "../protocol/ranks.ts";
import type { Channel } from "../state/channel.ts";
import type { ActorId } from "../state/network.ts";
import type { User } from "../state/user.ts";
import type { ListeningMode } from "./rosters.ts";

/** Which local clients hear something. */
export type Audience =
  & { readonly needs?: CapabilitySet }
  & Readonly<
    /** `also` is whoever acted, who may be no member. */
    | { kind: "channel"; channel: Channel; least?: Rank; except?: ActorId; also?: ActorId }
    /** Everyone who shares a channel with the user, each once; `watchers` adds extended-monitor's. */
    | { kind: "neighbours"; user: User; self: boolean; watchers?: true }
    | { kind: "user"; user: User }
    /** A user to whom something is said: never labeled, not even for those who write to themselves. */
    | { kind: "addressee"; user: User }
    | { kind: "listeners"; mode: ListeningMode }
    /** Everyone on matching servers (`$`) or hosts (`#`). Each sees their own nick as the target. */
    | { kind: "mask"; mask: ByteString }
  >;

export type AudienceOf<Kind extends Audience["kind"]> = Extract<Audience, { kind: Kind }>;
