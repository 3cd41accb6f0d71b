import type { Absence, Archive, Missed } from "../../commands/archive.ts";
import type { Announcement } from "../../delivery/announcement.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { hasChannelPrefix, isValidNick } from "../../protocol/names.ts";
import { compareStamps, laterStamp, type Stamp } from "../../protocol/stamp.ts";
import type { Network } from "../../state/network.ts";
import { shownMask, type User } from "../../state/user.ts";
import type { Party } from "../../store/conversation.ts";
import type { StoredEntry } from "../../store/history_entry.ts";
import type { PageRequest } from "../../store/history_request.ts";
import { type HistoryAccess, privateView, type Source } from "./access.ts";
import { decodePayload, encodePayload } from "./payload.ts";
import { connectionToken } from "./recorder.ts";

/** The most private conversations that one replay looks into. Those with the latest messages count. */
export const MAX_CORRESPONDENTS = 200;

/** The most messages of all channels together in one replay, and as many of private conversations. */
export const MAX_REPLAYED = 2000;

/** Which messages to read: the latest `limit` from `after` on, and up to `before`. */
interface Span {
  readonly after?: Stamp | undefined;
  readonly before: Stamp;
  readonly limit: number;
  readonly charge?: PageRequest["charge"];
}

/** Messages of one source, oldest first, and whether the span has no older ones. */
export interface Excerpt {
  readonly source: Source;
  readonly messages: readonly Announcement[];
  readonly isWhole: boolean;
}

/** Reads messages for clients that have no CHATHISTORY, and for other features. */
export class EarlierMessages implements Archive {
  constructor(
    private readonly access: HistoryAccess,
    private readonly network: () => Network,
  ) {}

  /** The user's channels. */
  channelSources(user: User): Source[] {
    return user.channels.flatMap((key) => this.#channelSource(user, key) ?? []);
  }

  /** Those who have written with the user's account since a time, the latest last. */
  async privateSources(user: User, since: number): Promise<Source[]> {
    if (user.accountId === undefined) return [];
    const own = this.access.parties.of(user);
    const peers = await this.access.history.correspondents(own.id, since - 1);
    return peers.slice(-MAX_CORRESPONDENTS).map((peer) => (
      { name: peer.name, conversations: [{ parties: [own, peer] }], view: privateView(false) }
    ));
  }

  /** Undefined for a channel that the user is not in, and for any nick if they are a guest. */
  async sourceNamed(user: User, name: ByteString): Promise<Source | undefined> {
    if (hasChannelPrefix(name)) return this.#channelSource(user, foldCase(name));
    if (!isValidNick(name)) return undefined;
    return await this.access.privateSource(this.network(), user, name, false);
  }

  /**
   * Reads the messages of one source. `span.before` must not be later than the making of the source,
   * or a user who is kicked meanwhile would read what followed.
   */
  async read(user: User, source: Source, { after, before, limit, charge }: Span): Promise<Excerpt> {
    const { conversations, view } = source;
    const { entries, isLast } = await this.access.history.page({
      conversations,
      view: { ...view, since: after ? laterStamp(after, view.since) : view.since },
      range: { kind: "before", anchor: { time: before.time + 1 } },
      limit,
      charge,
      accepts: (entry) =>
        compareStamps({ time: entry.time, id: entry.msgid }, before) < 0 &&
        decodePayload(entry) !== undefined,
    });
    const messages = entries.map((entry) =>
      source.channel ? decodePayload(entry)! : underPresentNick(entry, user)
    );
    return { source, messages, isWhole: isLast };
  }

  /** Reads many sources, and keeps the latest `MAX_REPLAYED` messages of them all. */
  async readAll(
    user: User,
    sources: readonly Source[],
    spanOf: (source: Source) => Span,
  ): Promise<Excerpt[]> {
    let excerpts: Excerpt[] = [];
    for (const source of sources) {
      const excerpt = await this.read(user, source, spanOf(source));
      if (excerpt.messages.length > 0) excerpts = trimmed([...excerpts, excerpt]);
    }
    return excerpts;
  }

  async missedBy(user: User, { after, before, joined }: Absence): Promise<Missed> {
    const spanOf = ({ channel }: Source): Span => (
      { after: laterStamp(after, channel && joined(channel)), before, limit: LIMITS.historyEntries }
    );
    const excerpts = [
      ...await this.readAll(user, this.channelSources(user), spanOf),
      ...await this.readAll(user, await this.privateSources(user, after.time), spanOf),
    ];
    return {
      messages: excerpts.flatMap(({ messages }) => messages).sort(byStamp),
      shortened: excerpts.filter(({ isWhole }) => !isWhole).map(({ source }) => source.name),
    };
  }

  keepFor(account: Party, sender: User, message: Announcement): void {
    const { history, parties } = this.access;
    history.record({
      conversation: { parties: [parties.of(sender), account] },
      msgid: message.stamp.id,
      time: message.stamp.time,
      kind: "message",
      leastRank: 0,
      sender: sender.accountId ?? connectionToken(sender),
      payload: encodePayload(message),
    });
  }

  #channelSource(user: User, key: Folded): Source | undefined {
    return this.access.channelSource(user, this.network().channels.get(key), false);
  }
}

function byStamp(one: Announcement, other: Announcement): number {
  return compareStamps(one.stamp, other.stamp);
}

/** A client files a private message by the nick that it has now, so its own side gets that. */
function underPresentNick(entry: StoredEntry, user: User): Announcement {
  const announcement = decodePayload(entry)!;
  const { message } = announcement;
  const own = entry.sender === user.accountId
    ? { source: shownMask(user) }
    : { params: message.params.with(0, user.nick) };
  return { ...announcement, message: { ...message, ...own } };
}

function trimmed(excerpts: Excerpt[]): Excerpt[] {
  const all = excerpts.flatMap(({ messages }) => messages);
  if (all.length <= MAX_REPLAYED) return excerpts;
  const oldest = all.sort(byStamp).at(-MAX_REPLAYED)!;
  return excerpts.map(({ source, messages, isWhole }) => {
    const kept = messages.filter((message) => byStamp(message, oldest) >= 0);
    return { source, messages: kept, isWhole: isWhole && kept.length === messages.length };
  });
}
