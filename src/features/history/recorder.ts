import type { Announcement } from "../../delivery/announcement.ts";
import { render } from "../../delivery/render.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { lookup3 } from "../../protocol/lookup3.ts";
import { isCtcpRequest } from "../../protocol/message.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { LOG_CHANNEL_KEY } from "../../protocol/names.ts";
import { standing } from "../../protocol/ranks.ts";
import { isTypingTag } from "../../protocol/tags.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import { type Channel, historyPolicy } from "../../state/channel.ts";
import type { Speech } from "../../state/event.ts";
import { type Origin, serverRunOf } from "../../state/live_network.ts";
import { isLocal, type Network } from "../../state/network.ts";
import type { User } from "../../state/user.ts";
import { type Conversation, isGuest } from "../../store/conversation.ts";
import type { History } from "../../store/history.ts";
import type { CopyKey } from "../../store/history_entry.ts";
import { randomToken } from "../../store/secrets.ts";
import type { Parties } from "./parties.ts";
import { encodePayload } from "./payload.ts";
import type { DatabasePeers } from "./shared/database_peers.ts";

const PROCESS = `~${randomToken().slice(0, 8)}`;

/**
 * A token for a local user, which no other user ever gets. It is stored as the sender of a guest's
 * messages, so that a guest can redact their own and nobody else's.
 */
export function connectionToken(user: User): ByteString {
  return PROCESS + user.id;
}

/**
 * Writes what users say and do to the store, in the form in which clients were sent it. The JOINs
 * of a burst and the QUITs of a netsplit are left out, because each server sees different ones.
 */
export class Recorder {
  constructor(
    private readonly history: History,
    private readonly network: () => Network,
    private readonly parties: Parties,
    /** Undefined where the store is a file. */
    private readonly peers: DatabasePeers | undefined,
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

  #inChannel(change: Change, origin: Origin, by: User, channel: Channel): void {
    const { key, incarnation } = channel;
    // &SERVER is not recorded: anyone can join it, and a failing store logs its errors there.
    if (key === LOG_CHANNEL_KEY || historyPolicy(channel) === "off") return;
    this.#record(change, origin, by, { channel: key, incarnation });
  }

  #inPrivate(change: ChangeOf<"saidToUser">, origin: Origin): void {
    const { by, user, speech } = change;
    if (by.kind !== "user" || (by.account ?? user.account) === undefined) return;
    // Messages to and from services are not recorded, because they hold passwords.
    if (by.service || user.service || !isWorthKeeping(speech)) return;
    if (!isLocal(by) && !isLocal(user)) return;
    // The recipient's server may refuse it, so in a shared store only that server records it.
    if (isScreened(change) && !isLocal(user) && this.peers?.has(user.server)) return;
    const parties = [this.parties.of(by), this.parties.of(user)] as const;
    if (!parties.every(isGuest)) this.#record(change, origin, by, { parties });
  }

  /**
   * Erases this server's copy of a message that a user of another server has redacted. If that
   * server uses the same store, it has erased the message already.
   */
  #redact({ by, channel, user, redaction: { msgid }, late }: ChangeOf<"redacted">): void {
    if (late || by.kind !== "user" || isLocal(by) || this.peers?.has(by.server)) return;
    if (channel) {
      this.history.redactLater({ channel: channel.key, incarnation: channel.incarnation }, msgid);
    } else if (user) {
      this.history.redactLater({ parties: [this.parties.of(by), this.parties.of(user)] }, msgid);
    }
  }

  #record(change: Change, origin: Origin, by: User, conversation: Conversation): void {
    const how = isLocal(by) ? "record" : this.peers?.howToRecord(by.server, origin);
    if (how === "leave" && !isScreened(change)) return;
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
      copyKey: how === "match" ? copyKeyOf(by, announcement) : undefined,
    });
  }
}

/** Whether a change is a message to a user who has caller-ID. */
function isScreened(change: Change): boolean {
  return change.kind === "saidToUser" && change.user.modes.includes(USER_MODE.callerId);
}

/**
 * Whether a message belongs in history. A CTCP request doesn't, because clients would answer it
 * again at each replay. Nor does a typing notification.
 */
function isWorthKeeping({ command, text, clientTags }: Speech): boolean {
  if (command !== "TAGMSG") return !isCtcpRequest(text);
  return clientTags?.keys().some((name) => !isTypingTag(name)) ?? false;
}

/**
 * The key by which servers recognise copies of one message. It is hashed, because it stays after a
 * REDACT. It includes the nick, so a clash of hashes can only confuse one user's own messages.
 */
function copyKeyOf(by: User, { message: { command, params }, stamp }: Announcement): CopyKey {
  // Servers may spell a channel's name differently.
  const hash = lookup3([command, foldCase(params[0] ?? ""), ...params.slice(1, 2)].join(" "), 0);
  return { digest: `${by.nick} ${hash}`, serverRun: serverRunOf(stamp) };
}
