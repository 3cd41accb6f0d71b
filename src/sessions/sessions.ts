import { addressBlock } from "../protocol/address.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { foldCase, type Folded } from "../protocol/fold_case.ts";
import { addToCount } from "../protocol/maps.ts";
import type { Clock } from "../state/clock.ts";
import type { UserId } from "../state/user.ts";
import { LeftoverPenalties } from "./leftover_penalties.ts";
import { LocalUser } from "./local_user.ts";
import type { AccountLogin, Login } from "./login.ts";
import type { Session } from "./session.ts";

const NO_SESSIONS: readonly Session[] = [];

/** The connections of local clients, the users that they belong to, and the indexes over both. */
export class Sessions {
  readonly all = new Set<Session>();
  /** The sessions that have not registered yet. */
  readonly connecting = new Set<Session>();
  /** Holds each local user from just before their introduction until their QUIT has been sent. */
  readonly byUser = new Map<UserId, LocalUser>();
  readonly leftoverPenalties: LeftoverPenalties;
  /** Each hears of every session that ends, while it still belongs to its user. */
  readonly onEnd = new Set<(session: Session) => void>();
  /** The most connections at one time, links included, and how many have been accepted. */
  peak = 0;
  accepted = 0;
  #links = 0;
  readonly #perAddress = new Map<ByteString, number>();
  /** As in ngIRCd, a nick is taken from the moment that an unregistered client asks for it. */
  readonly #claimedNicks = new Map<Folded, Session>();

  constructor(clock: Clock) {
    this.leftoverPenalties = new LeftoverPenalties(clock);
  }

  /** Clients and direct links together. */
  get connections(): number {
    return this.all.size + this.#links;
  }

  /** A user's sessions. A user of another server has none. */
  of(id: UserId): readonly Session[] {
    return this.byUser.get(id)?.sessions ?? NO_SESSIONS;
  }

  /** The built-in account that a local user is logged in to. */
  accountOf(id: UserId): AccountLogin | undefined {
    const login = this.byUser.get(id)?.login;
    return login?.id === undefined ? undefined : login;
  }

  add(session: Session): void {
    this.all.add(session);
    this.connecting.add(session);
    this.#count(session.address, 1);
    this.accepted++;
    this.#notePeak();
  }

  countLinks(step: 1 | -1): void {
    this.#links += step;
    this.#notePeak();
  }

  remove(session: Session): void {
    if (!this.all.delete(session)) return;
    this.connecting.delete(session);
    this.#count(session.address, -1);
    this.leftoverPenalties.keep(session);
    this.claimNick(session, undefined);
    for (const listener of this.onEnd) listener(session);
  }

  /** Counts a session under the address that its gateway has named. */
  move(session: Session, address: ByteString): void {
    this.#count(session.address, -1);
    session.address = address;
    this.#count(address, 1);
  }

  /** For IPv6, from the whole /64. */
  countFrom(address: ByteString): number {
    return this.#perAddress.get(addressBlock(address)) ?? 0;
  }

  claimantOf(nick: ByteString): Session | undefined {
    return this.#claimedNicks.get(foldCase(nick));
  }

  /** Sets or gives up the nick of an unregistered client. */
  claimNick(session: Session, nick: ByteString | undefined): void {
    const { registration } = session;
    if (!registration) return;
    if (registration.nick !== undefined && this.claimantOf(registration.nick) === session) {
      this.#claimedNicks.delete(foldCase(registration.nick));
    }
    if (nick !== undefined) this.#claimedNicks.set(foldCase(nick), session);
    registration.nick = nick;
  }

  /** Makes the record of a local user, who is to be introduced next. It has no session yet. */
  addUser(id: UserId, login: Login | undefined): LocalUser {
    const local = new LocalUser(id, login);
    this.byUser.set(id, local);
    return local;
  }

  /** Ends a session's registration, and makes it one of a user's. */
  bind(session: Session, local: LocalUser): void {
    this.claimNick(session, undefined);
    this.connecting.delete(session);
    session.registration = undefined;
    session.userId = local.id;
    local.sessions = local.sessions.concat(session);
  }

  #notePeak(): void {
    this.peak = Math.max(this.peak, this.connections);
  }

  #count(address: ByteString, step: 1 | -1): void {
    addToCount(this.#perAddress, addressBlock(address), step);
  }
}
