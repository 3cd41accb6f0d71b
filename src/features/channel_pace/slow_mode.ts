import type { FeatureHost } from "../../commands/feature.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { parseSlowSeconds } from "../../protocol/channel_pace.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { plainTexts } from "../../protocol/multiline.ts";
import * as errors from "../../protocol/numerics/moderation.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import { isTypingTag } from "../../protocol/tags.ts";
import type { OutgoingText } from "../../rules/outgoing_text.ts";
import type { Change } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import type { Speech } from "../../state/event.ts";
import type { Actor } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { ModeRecords, RecentUsers } from "./records.ts";

/**
 * Mode `W`: a user without a rank shows a channel one line in so many seconds. The wait belongs to
 * the user and to their account, so that no PART, new nick or other connection ends it.
 */
export class SlowMode {
  readonly #speakers = new ModeRecords(CHANNEL_MODE.slow, (value) => {
    const seconds = parseSlowSeconds(value);
    return seconds === undefined ? undefined : new RecentUsers(seconds * 1000);
  });

  constructor(private readonly host: Pick<FeatureHost, "clock" | "usage">) {}

  /** Judges any text for a channel: a message, a topic, or the reason of a PART or REDACT. */
  refuse(user: User, { channel, speech }: OutgoingText): Numeric | undefined {
    const speakers = this.#speakers.of(channel);
    if (!channel || !speakers) return undefined;
    const keys = speakerKeys(user, channel, speech);
    if (keys.length === 0) return undefined;
    const now = this.host.clock.now();
    const waitMs = Math.max(...keys.map((key) => speakers.msLeft(key, now)));
    const hasManyLines = speech?.lines !== undefined && plainTexts(speech.lines).length > 1;
    if (waitMs === 0 && !hasManyLines) return undefined;
    this.host.usage.countRefusal("slow_mode");
    return hasManyLines ? errors.oneLineOnly(channel.name) : errors.slowMode(channel.name, waitMs);
  }

  follow(change: Change): void {
    if (change.kind === "saidToChannel") this.#count(change.by, change.channel, change.speech);
    else if (change.kind === "topic") this.#count(change.by, change.channel);
    else if (change.kind === "parted") {
      const { user, channel, reason } = change;
      if (reason !== "" && reason !== user.nick) this.#count(user, channel);
    } else if (change.kind === "redacted" && change.channel && change.redaction.reason) {
      this.#count(change.by, change.channel);
    }
  }

  #count(by: Actor, channel: Channel, speech?: Speech): void {
    const speakers = this.#speakers.of(channel);
    if (!speakers || by.kind !== "user") return;
    const now = this.host.clock.now();
    for (const key of speakerKeys(by, channel, speech)) speakers.add(key, now);
  }
}

/**
 * The keys under which a text starts a wait: the sender's id and account, or the name that a bridge
 * relays. There are none for a text that is exempt.
 */
function speakerKeys(user: User, channel: Channel, speech?: Speech): (number | ByteString)[] {
  if (speech?.relayedName) return [foldCase(speech.relayedName)];
  if (channel.members.get(user.id) || (speech && isTypingNotification(speech))) return [];
  return user.accountId === undefined ? [user.id] : [user.id, user.accountId];
}

/** Clients send these ahead of each line, which must not have to wait for them. They hold no text. */
function isTypingNotification({ command, clientTags }: Speech): boolean {
  return command === "TAGMSG" && clientTags !== undefined &&
    clientTags.entries().every(([name, value]) =>
      isTypingTag(name) && /^(active|paused|done)$/.test(value)
    );
}
