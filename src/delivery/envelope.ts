import type { ByteString } from "../protocol/bytes.ts";
import { type CapabilitySet, NO_CAPABILITIES } from "../protocol/capabilities.ts";
import { USER_MODE } from "../protocol/modes.ts";
import type { Rank } from "../protocol/ranks.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { Channel } from "../state/channel.ts";
import type { Speech } from "../state/event.ts";
import { type Actor, type ActorId, sourceOf } from "../state/network.ts";
import type { User } from "../state/user.ts";
import type { Announcement } from "./announcement.ts";
import type { ListeningMode } from "./rosters.ts";

/** Which local clients hear something. */
export type Audience =
  & { readonly needs?: CapabilitySet }
  & Readonly<
    | {
      kind: "channel";
      channel: Channel;
      least?: Rank;
      /** A user none of whose sessions hears it. */
      except?: ActorId;
      /** Leaves the acting session out, or lets it hear even where its user is no member. */
      actor?: "excluded" | "included";
    }
    /** Everyone who shares a channel with the user, each once; `watchers` adds extended-monitor's. */
    | { kind: "neighbours"; user: User; self: boolean; watchers?: true }
    /** The session whose command caused the change. */
    | { kind: "actor" }
    /** All sessions of a user. */
    | { kind: "user"; user: User }
    /** The sessions of a user other than the one that acted. */
    | { kind: "otherSessions"; user: User }
    /** The same, for a message to them. It has no label, even if they wrote it to themselves. */
    | { kind: "addressee"; user: User }
    | { kind: "listeners"; mode: ListeningMode }
    /** Everyone on matching servers (`$`) or hosts (`#`). Each sees their own nick as the target. */
    | { kind: "mask"; mask: ByteString }
  >;

export type AudienceOf<Kind extends Audience["kind"]> = Extract<Audience, { kind: Kind }>;

/** An announcement, with the clients that it is addressed to. */
export interface Envelope {
  readonly announcement: Announcement;
  readonly to: Audience;
}

interface Extras {
  readonly bare?: boolean;
  readonly needs?: CapabilitySet;
  readonly speech?: Speech;
}

export function line(
  stamp: Stamp,
  by: Actor,
  command: ByteString,
  params: ByteString[],
  extras?: Extras,
): Announcement {
  const user = by.kind === "user" ? by : undefined;
  // A relayed speaker has the bridge's host, but neither its account nor its mode.
  const relayed = user && extras?.speech?.relayedName;
  const source = sourceOf(relayed ? { ...user, nick: relayed } : by);
  return {
    message: { source, command, params, bare: extras?.bare },
    stamp,
    account: relayed ? undefined : user?.account,
    bot: !relayed && user !== undefined && user.modes.includes(USER_MODE.bot),
    relayedBy: relayed ? user.nick : undefined,
    clientTags: extras?.speech?.clientTags,
    lines: extras?.speech?.lines,
    needs: extras?.needs ?? NO_CAPABILITIES,
  };
}
