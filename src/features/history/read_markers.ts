import type { Context } from "../../commands/context.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import { sendPaced } from "../../commands/pace.ts";
import { fail } from "../../commands/standard_replies.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import { isValidChannelName, isValidNick } from "../../protocol/names.ts";
import { formatTime } from "../../protocol/stamp.ts";
import type { Session } from "../../sessions/session.ts";
import type { Change } from "../../state/change.ts";
import { UsersByAccount } from "../../state/users_by_account.ts";
import { markerKey } from "../../store/read_markers.ts";
import type { Store } from "../../store/store.ts";
import { ifQuick, whenStoreFails } from "../../store/store_error.ts";
import { STORE_IS_DOWN } from "./access.ts";
import { parseTimestamp } from "./commands/anchors.ts";

export const MAX_GUEST_MARKERS = 200;
export const MAX_TARGET_BYTES = 64;
/**
 * How far ahead of the clock a marker may be set. A marker never moves back, so one far in the
 * future would mark all messages to come as read.
 */
export const MAX_AHEAD_MS = 60_000;

type MarkerHost = Pick<FeatureHost, "clock" | "config" | "live" | "sessions">;

/**
 * How far each user has read (`draft/read-marker`). An account's markers are stored, and shared by
 * all its connections. A guest's are in memory, and end with the connection.
 */
export class ReadMarkers {
  readonly #host: MarkerHost;
  readonly #store: Store;
  readonly #users: UsersByAccount;
  readonly #ofGuests = new WeakMap<Session, Map<ByteString, number>>();
  readonly #forJoin = new WeakMap<Session, { key: ByteString; time: number | undefined }>();

  constructor(host: MarkerHost, store: Store) {
    this.#host = host;
    this.#store = store;
    this.#users = new UsersByAccount(host.live.network());
  }

  follow(change: Change): void {
    this.#users.follow(change);
  }

  async markread(context: Context, [target, point, surplus]: readonly ByteString[]): Promise<void> {
    const refuse = (code: ByteString, text: ByteString, ...param: ByteString[]): void =>
      fail(context, "MARKREAD", new Failure(code, text, ...param));
    if (!target) return refuse("NEED_MORE_PARAMS", "A target is missing");
    const isName = isValidChannelName(target) || isValidNick(target);
    if (!isName || target.length > MAX_TARGET_BYTES) {
      return refuse("INVALID_PARAMS", "That is no channel or nick", target);
    }
    const time = point === undefined ? undefined : parseTimestamp(point);
    if (point !== undefined && (time === undefined || surplus !== undefined)) {
      return refuse("INVALID_PARAMS", "Invalid timestamp", point);
    }
    const key = this.#keyOf(target);
    const stored = time === undefined
      ? this.#get(context, key)
      : this.#advance(context, key, Math.min(time, this.#host.clock.now() + MAX_AHEAD_MS));
    await stored.then(
      (time) => context.send(this.#line(target, time)),
      whenStoreFails(() => refuse("INTERNAL_ERROR", STORE_IS_DOWN, target)),
    );
  }

  /** Tells a client that has just registered how far its account has read. */
  async sendAll(context: Context): Promise<void> {
    const { session, user, send } = context;
    const { accountId } = user;
    if (accountId === undefined || !session.has("draft/read-marker")) return;
    const markers = await ifQuick(this.#store.markers.list(accountId), () => []);
    // A session that attaches gets the markers of its user's channels with their JOINs.
    const joined = new Set(user.channels.map((key) => this.#keyOf(key)));
    const lines = markers.filter(({ target }) => !joined.has(target))
      .flatMap(({ target, time }) => this.#lineForKey(target, time) ?? []);
    await sendPaced(context, lines.values(), send);
  }

  /**
   * Fetches a channel's marker ahead of a JOIN. The specification wants it before NAMES, which is
   * sent inside the commit, where nothing can wait for the store.
   */
  async fetchForJoin(context: Context, name: ByteString): Promise<void> {
    const { session, user } = context;
    // A channel that the user is in already is sent only to the session that attaches.
    const readers = user.channels.includes(foldCase(name))
      ? [session]
      : this.#host.sessions.of(user.id);
    if (!readers.some((reader) => reader.has("draft/read-marker"))) return;
    const key = this.#keyOf(name);
    const time = await ifQuick(this.#get(context, key), () => undefined);
    for (const reader of readers) this.#forJoin.set(reader, { key, time });
  }

  sendForJoin(session: Session, name: ByteString): void {
    if (!session.has("draft/read-marker")) return;
    const prepared = this.#forJoin.get(session);
    session.send(this.#line(name, prepared?.key === this.#keyOf(name) ? prepared.time : undefined));
  }

  /** Passes on a marker that a client of another server has set, unless the stored one is later. */
  async onAdvancedElsewhere(accountId: ByteString, key: ByteString, time: number): Promise<void> {
    if (this.#users.of(accountId).length === 0) return;
    const stored = await this.#store.markers.get(accountId, key).catch(whenStoreFails(() => {}));
    if (stored === time) this.#sendToAccount(accountId, key, time);
  }

  /** Tells an account's connections on this server that a marker has moved. */
  #sendToAccount(accountId: ByteString, key: ByteString, time: number, except?: Session): void {
    const line = this.#lineForKey(key, time);
    for (const id of this.#users.of(accountId)) {
      for (const session of this.#host.sessions.of(id)) {
        if (line && session !== except && session.has("draft/read-marker")) session.write(line);
      }
    }
  }

  #get({ session, user: { accountId } }: Context, key: ByteString): Promise<number | undefined> {
    if (accountId !== undefined) return this.#store.markers.get(accountId, key);
    return Promise.resolve(this.#ofGuests.get(session)?.get(key));
  }

  async #advance({ session, user }: Context, key: ByteString, time: number): Promise<number> {
    if (user.accountId !== undefined) {
      const stored = await this.#store.markers.advance(user.accountId, key, time);
      if (stored === time) this.#sendToAccount(user.accountId, key, time, session);
      return stored;
    }
    const markers = this.#ofGuests.get(session) ?? new Map<ByteString, number>();
    const stored = Math.max(time, markers.get(key) ?? time);
    markers.delete(key);
    if (markers.size === MAX_GUEST_MARKERS) markers.delete(markers.keys().next().value!);
    this.#ofGuests.set(session, markers.set(key, stored));
    return stored;
  }

  #keyOf(name: ByteString): ByteString {
    return markerKey(name, this.#host.config.global.name);
  }

  #lineForKey(key: ByteString, time: number): Message | undefined {
    const name = key.split(" ", 1)[0]!;
    return this.#keyOf(name) === key ? this.#line(name, time) : undefined;
  }

  #line(target: ByteString, time: number | undefined): Message {
    const params = [target, time === undefined ? "*" : `timestamp=${formatTime(time)}`];
    return { source: this.#host.config.global.name, command: "MARKREAD", params, bare: true };
  }
}
