import type { Announcement } from "../../delivery/announcement.ts";
import { render } from "../../delivery/render.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { isCtcpRequest } from "../../protocol/ctcp.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { lookup3 } from "../../protocol/lookup3.ts";
import { LOG_CHANNEL } from "../../protocol/names.ts";
import { standing } from "../../protocol/ranks.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import type { Speech } from "../../state/event.ts";
import { giverOf, type Origin } from "../../state/live_network.ts";
import { isLocal, type Network } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { type Conversation, isGuest } from "../../store/conversation.ts";
import type { History } from "../../store/history.ts";
import type { Sighting } from "../../store/history_entry.ts";
import { randomToken } from "../../store/random_token.ts";
import type { Parties } from "./parties.ts";
import { encodePayload } from "./payload.ts";
import type { Sharers } from "./sharers.ts";

const LOG_KEY = foldCase(LOG_CHANNEL);
const PROCESS = `~${randomToken().slice(0, 8)}`;

/** Names a local user's one connection, so that a guest can redact their own messages only. */
export function connectionToken(user: User): ByteString {
  return PROCESS + user.id;
}

/**
 * Hands what users say and do to the store, as it was rendered. Bursts and netsplits are left out:
 * they are one server's view, and another's differs.
 */
export class Recorder {
  constructor(
    private readonly history: History,
    private readonly network: () => Network,
    private readonly parties: Parties,
    /** Undefined where the store is a file. */
    private readonly sharers: Sharers | undefined,
  ) {}

  follow(change: Change, origin: Origin): void {
    switch (change.kind) {
      case "saidToChannel":
        if (change.by.kind !== "user" || !isWorthKeeping(change.speech)) return;
        return this.#inChannel(change, origin, change.by, change.channel);
      case "saidToUser":
        return this.#inPrivate(change, origin);
      case "redacted":
        return this.#redact(change);
      case "joined":
      case "parted":
        if (change.kind === "joined" && change.by) return;
        return this.#inChannel(change, origin, change.user, change.channel);
      case "kicked":
      case "topic":
      case "channelModes":
        if (change.by.kind !== "user" || (change.kind === "topic" && change.repeated)) return;
        return this.#inChannel(change, origin, change.by, change.channel);
      case "renamed":
      case "quit":
        if (change.kind === "quit" && change.split) return;
        for (const key of change.user.channels) {
          const channel = this.network().channels.get(key);
          if (channel) this.#inChannel(change, origin, change.user, channel);
        }
    }
  }

  #inChannel(change: Change, origin: Origin, by: User, { key, incarnation }: Channel): void {
    // The log's channel is open to all, and a failing store writes to it.
    if (key !== LOG_KEY) this.#record(change, origin, by, { channel: key, incarnation });
  }

  #inPrivate(change: ChangeOf<"saidToUser">, origin: Origin): void {
    const { by, user, speech } = change;
    if (by.kind !== "user" || (by.account ?? user.account) === undefined) return;
    // What passes between a user and a service holds passwords.
    if (by.service || user.service || !isWorthKeeping(speech)) return;
    if (!isLocal(by) && !isLocal(user)) return;
    const parties = [this.parties.of(by), this.parties.of(user)] as const;
    if (!parties.every(isGuest)) this.#record(change, origin, by, { parties });
  }

  /** A server of this store has erased the message already. Any other has only its own copy. */
  #redact({ by, channel, user, redaction: { msgid } }: ChangeOf<"redacted">): void {
    if (isLocal(by) || this.sharers?.has(by.server)) return;
    if (channel) {
      this.history.redactLater({ channel: channel.key, incarnation: channel.incarnation }, msgid);
    } else if (user) {
      this.history.redactLater({ parties: [this.parties.of(by), this.parties.of(user)] }, msgid);
    }
  }

  #record(change: Change, origin: Origin, by: User, conversation: Conversation): void {
    const duty = isLocal(by) ? "record" : this.sharers?.dutyFor(by.server, origin);
    if (duty === "leave") return;
    const { announcement } = render(change)[0]!;
    const { command } = announcement.message;
    this.history.record({
      conversation,
      msgid: change.stamp.id,
      time: change.stamp.time,
      kind: command === "PRIVMSG" || command === "NOTICE" ? "message" : "event",
      leastRank: change.kind === "saidToChannel" ? standing(change.least) : 0,
      sender: by.accountId ?? (isLocal(by) ? connectionToken(by) : undefined),
      payload: encodePayload(announcement),
      sighting: duty === "match" ? sightingOf(by, announcement) : undefined,
    });
  }
}

/** A replayed CTCP would be answered again, and that someone is typing is of no use later. */
function isWorthKeeping({ command, text, clientTags }: Speech): boolean {
  if (command !== "TAGMSG") return !isCtcpRequest(text);
  return clientTags?.keys().some((name) => !/^\+(draft\/)?typing$/.test(name)) ?? false;
}

/** A hash, as the digest outlasts a redaction. With the nick, it can clash only with one's own. */
function sightingOf(by: User, { message: { command, params }, stamp }: Announcement): Sighting {
  // Servers may spell a channel's name differently.
  const hash = lookup3([command, foldCase(params[0] ?? ""), ...params.slice(1, 2)].join(" "), 0);
  return { digest: `${by.nick} ${hash}`, witness: giverOf(stamp) };
}
