import { addressBlock } from "../protocol/address.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { foldCase, type Folded } from "../protocol/fold_case.ts";
import type { UserId } from "../state/user.ts";
import { Debts } from "./debts.ts";
import type { Session } from "./session.ts";

/** The connections of local clients, and the indexes over them. */
export class Sessions {
  readonly all = new Set<Session>();
  /** Holds a session from just before its user is introduced until its QUIT has been told. */
  readonly byUser = new Map<UserId, Session>();
  readonly debts = new Debts();
  /** The most connections at one time, links included, and how many have been accepted. */
  peak = 0;
  accepted = 0;
  #links = 0;
  readonly #perAddress = new Map<ByteString, number>();
  /** As in ngIRCd, a nick is taken from the moment that an unregistered client asks for it. */
  readonly #claimedNicks = new Map<Folded, Session>();

  /** Clients and direct links together. */
  get connections(): number {
    return this.all.size + this.#links;
  }

  add(session: Session): void {
    this.all.add(session);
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
    this.#count(session.address, -1);
    this.debts.keep(session);
    this.claimNick(session, undefined);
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

  register(session: Session, id: UserId): void {
    this.claimNick(session, undefined);
    session.registration = undefined;
    session.userId = id;
    this.byUser.set(id, session);
  }

  #notePeak(): void {
    this.peak = Math.max(this.peak, this.connections);
  }

  #count(address: ByteString, step: 1 | -1): void {
    const count = this.countFrom(address) + step;
    if (count > 0) this.#perAddress.set(addressBlock(address), count);
    else this.#perAddress.delete(addressBlock(address));
  }
}
