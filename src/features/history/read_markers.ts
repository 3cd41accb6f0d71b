import type { Context } from "../../commands/context.ts";
import { failing } from "../../commands/failing.ts";
import type { Ircd } from "../../commands/ircd.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import { isLocalChannel, isValidChannelName, isValidNick } from "../../protocol/names.ts";
import { formatTime } from "../../protocol/stamp.ts";
import { sendPaced } from "../../sessions/send_paced.ts";
import type { Session } from "../../sessions/session.ts";
import type { Change } from "../../state/change.ts";
import { isLocal } from "../../state/network.ts";
import type { User, UserId } from "../../state/user.ts";
import { ifQuick } from "../../store/if_quick.ts";
import type { Store } from "../../store/store.ts";
import { parseTimestamp } from "./points.ts";
import { STORE_IS_DOWN, whenStoreFails } from "./store_failure.ts";

export const MAX_GUEST_MARKERS = 200;
export const MAX_TARGET_BYTES = 64;
/** A marker never goes back, so one far ahead would hide all that is to come. */
export const MAX_AHEAD_MS = 60_000;

/** An account's markers are stored, and shared by its connections. A guest's go with the guest. */
export class ReadMarkers {
  readonly #ircd: Ircd;
  readonly #store: Store;
  readonly #usersOf = new Map<ByteString, Set<UserId>>();
  readonly #ofGuests = new WeakMap<Session, Map<ByteString, number>>();
  readonly #forJoin = new WeakMap<Session, { key: ByteString; time: number | undefined }>();

  constructor(ircd: Ircd, store: Store) {
    this.#ircd = ircd;
    this.#store = store;
    for (const user of ircd.live.network().users.values()) this.#index(user);
  }

  follow(change: Change): void {
    if (change.kind === "profile") this.#unindex(change.before);
    if (change.kind === "profile" || change.kind === "introduced") this.#index(change.user);
    else if (change.kind === "quit") this.#unindex(change.user);
  }

  async markread(context: Context, [target, point, surplus]: readonly ByteString[]): Promise<void> {
    const fail = failing(context, "MARKREAD");
    if (!target) return fail("NEED_MORE_PARAMS", "A target is missing");
    const isName = isValidChannelName(target) || isValidNick(target);
    if (!isName || target.length > MAX_TARGET_BYTES) {
      return fail("INVALID_PARAMS", target, "That is no channel or nick");
    }
    const time = point === undefined ? undefined : parseTimestamp(point);
    if (point !== undefined && (time === undefined || surplus !== undefined)) {
      return fail("INVALID_PARAMS", point, "Invalid timestamp");
    }
    const key = this.#keyOf(target);
    const stored = time === undefined
      ? this.#get(context, key)
      : this.#advance(context, key, Math.min(time, Date.now() + MAX_AHEAD_MS));
    await stored.then(
      (time) => context.send(this.#line(target, time)),
      whenStoreFails(() => fail("INTERNAL_ERROR", target, STORE_IS_DOWN)),
    );
  }

  /** Tells a client that has just registered how far its account has read. */
  async welcome({ session, user, send }: Context): Promise<void> {
    const { accountId } = user;
    if (accountId === undefined || !session.has("draft/read-marker")) return;
    const markers = await ifQuick(this.#store.markers.list(accountId), () => []);
    const lines = markers.flatMap(({ target, time }) => this.#lineForKey(target, time) ?? []);
    await sendPaced(session, lines.values(), send);
  }

  /** The marker must come before NAMES, and a commit can't wait, so it is fetched beforehand. */
  async prepareJoin(context: Context, name: ByteString): Promise<void> {
    if (!context.session.has("draft/read-marker")) return;
    const key = this.#keyOf(name);
    const time = await ifQuick(this.#get(context, key), () => undefined);
    this.#forJoin.set(context.session, { key, time });
  }

  greet(session: Session, name: ByteString): void {
    if (!session.has("draft/read-marker")) return;
    const prepared = this.#forJoin.get(session);
    session.send(this.#line(name, prepared?.key === this.#keyOf(name) ? prepared.time : undefined));
  }

  /** Another server was asked to advance a marker, which may have been further already. */
  async hear(accountId: ByteString, key: ByteString, time: number): Promise<void> {
    if (!this.#usersOf.has(accountId)) return;
    const stored = await this.#store.markers.get(accountId, key).catch(whenStoreFails(() => {}));
    if (stored === time) this.#spread(accountId, key, time);
  }

  /** Tells an account's connections on this server that a marker has moved. */
  #spread(accountId: ByteString, key: ByteString, time: number, except?: Session): void {
    const line = this.#lineForKey(key, time);
    for (const id of this.#usersOf.get(accountId) ?? []) {
      const session = this.#ircd.sessions.byUser.get(id);
      if (line && session !== except && session?.has("draft/read-marker")) session.write(line);
    }
  }

  #get({ session, user: { accountId } }: Context, key: ByteString): Promise<number | undefined> {
    if (accountId !== undefined) return this.#store.markers.get(accountId, key);
    return Promise.resolve(this.#ofGuests.get(session)?.get(key));
  }

  async #advance({ session, user }: Context, key: ByteString, time: number): Promise<number> {
    if (user.accountId !== undefined) {
      const stored = await this.#store.markers.advance(user.accountId, key, time);
      if (stored === time) this.#spread(user.accountId, key, time, session);
      return stored;
    }
    const markers = this.#ofGuests.get(session) ?? new Map<ByteString, number>();
    const stored = Math.max(time, markers.get(key) ?? time);
    markers.delete(key);
    if (markers.size === MAX_GUEST_MARKERS) markers.delete(markers.keys().next().value!);
    this.#ofGuests.set(session, markers.set(key, stored));
    return stored;
  }

  /** Each server of a store has `&` channels of its own. */
  #keyOf(name: ByteString): ByteString {
    return foldCase(isLocalChannel(name) ? `${name} ${this.#ircd.config.global.name}` : name);
  }

  #lineForKey(key: ByteString, time: number): Message | undefined {
    const name = key.split(" ", 1)[0]!;
    return this.#keyOf(name) === key ? this.#line(name, time) : undefined;
  }

  #line(target: ByteString, time: number | undefined): Message {
    const params = [target, time === undefined ? "*" : `timestamp=${formatTime(time)}`];
    return { source: this.#ircd.config.global.name, command: "MARKREAD", params, bare: true };
  }

  #index(user: User): void {
    if (!isLocal(user) || user.accountId === undefined) return;
    const users = this.#usersOf.get(user.accountId) ?? new Set();
    this.#usersOf.set(user.accountId, users.add(user.id));
  }

  #unindex({ accountId = "", id }: User): void {
    const users = this.#usersOf.get(accountId);
    if (users?.delete(id) && users.size === 0) this.#usersOf.delete(accountId);
  }
}
