import type { FeatureHost } from "../../../commands/feature.ts";
import type { Folded } from "../../../protocol/fold_case.ts";
import type { Change } from "../../../state/change.ts";
import { type Channel, isRegistered } from "../../../state/channel.ts";
import type { Timer } from "../../../state/clock.ts";
import type { Origin } from "../../../state/live_network.ts";
import { runSliced, type Walk, walkOver } from "../../../state/slices.ts";
import type { SavedChannel } from "../../../store/channels.ts";
import {
  type ChannelRegistration,
  keptRank,
  type Registrations,
} from "../../../store/registrations.ts";
import type { Store } from "../../../store/store.ts";
import { whenStoreFails } from "../../../store/store_error.ts";
import { giveKeptRanks } from "./kept_ranks.ts";
import { Marks } from "./marks.ts";
import { restoreChannel } from "./take_back.ts";

/** How long to wait before the store is read again, after it has failed. */
const RETRY_MS = 5000;

/** How long another server of the store may take from marking a channel to registering it. */
const REGISTERING_MS = 30_000;

/** How many registrations are taken in one go, when all have been read. */
const ADOPTED_TOGETHER = 100;

export type ChannelsHost = Pick<FeatureHost, "clock" | "config" | "live" | "log" | "reportFault">;

/**
 * The registrations of the store, in memory so that no JOIN waits for the database. It follows the
 * store, whoever writes to it, and keeps the snapshot's channels in line with what it has read.
 */
export class RegisteredChannels {
  readonly #host: ChannelsHost;
  readonly #store: Store;
  readonly #marks: Marks;
  readonly #byKey = new Map<Folded, ChannelRegistration>();
  /** Reads and writes take turns, so that no older read replaces a newer one. */
  #queue: Promise<unknown> = Promise.resolve();
  /** The channels that are to be read again, and the timer for that. */
  readonly #toReread = new Set<Folded>();
  #rereading: Timer | undefined;
  #reloading: Timer | undefined;
  #isStopped = false;

  constructor(host: ChannelsHost, store: Store) {
    this.#host = host;
    this.#store = store;
    this.#marks = new Marks(host.live, store.accounts.realm);
    store.subscribe((notice) => {
      if (notice.kind === "gap") this.#reloadSoon();
      else if (notice.kind === "registration") this.#rereadSoon(notice.channel);
    });
    store.accounts.onRemoved((id) => {
      void runSliced(walkOver(this.all(), (it) => {
        if (keptRank(it, id) || it.offeredTo === id) this.#rereadSoon(it.key);
      }));
    });
  }

  get(key: Folded): ChannelRegistration | undefined {
    return this.#byKey.get(key);
  }

  all(): Iterable<ChannelRegistration> {
    return this.#byKey.values();
  }

  /** Whether a channel carries the mark of another database's ChanServ. */
  isRegisteredElsewhere(channel: Channel): boolean {
    return this.#marks.hasForeign(channel);
  }

  /** Reads all registrations. */
  reload(): Promise<void> {
    return this.#inTurn(async () => {
      const stored = await this.#store.registrations.list();
      const gone = new Set(this.#byKey.keys());
      await runSliced(walkOver(this.#host.live.network().channels.values(), (channel) => {
        if (this.#marks.has(channel)) gone.add(channel.key);
      }));
      await runSliced(this.#adoptAll(stored, gone));
    });
  }

  /**
   * Runs an operation on one channel, and brings memory and snapshot up to date before it resolves.
   * The operation is given the registration as it is by its turn.
   */
  change<Outcome>(
    key: Folded,
    operation: (store: Registrations, present: ChannelRegistration | undefined) => Promise<Outcome>,
  ): Promise<Outcome> {
    return this.#inTurn(async () => {
      try {
        const outcome = await operation(this.#store.registrations, this.get(key));
        await this.#reread(key);
        await this.#store.flush();
        return outcome;
      } catch (error) {
        // The write may have been committed all the same.
        this.#rereadAfter(key, RETRY_MS);
        throw error;
      }
    });
  }

  /**
   * The first step of a `change` that registers a channel: puts the mark on it (see `Marks`), and
   * waits until the channel is on disk. It then can't end while the registration is written, and no
   * crash leaves a registration without its modes. If none is written, `change` removes the mark.
   */
  async reserve(key: Folded): Promise<void> {
    this.#marks.reserve(key);
    await this.#store.flush();
  }

  /**
   * Follows a change to a channel's settings. A link may bring a mark that has no registration, take
   * one away, or replace the channel with an older one. The store then decides what holds.
   */
  follow(change: Change, origin: Origin): void {
    if (change.kind !== "channelUpdated") return;
    const { before, channel } = change;
    if (before?.settings === channel.settings) return;
    const registration = this.get(channel.key);
    if (!registration) {
      if (origin.via && this.#marks.has(channel)) this.#rereadAfter(channel.key, REGISTERING_MS);
      return;
    }
    const isReplaced = before !== undefined && before.incarnation !== channel.incarnation;
    if (isReplaced && this.#marks.has(before) && !isRegistered(channel)) {
      return this.#reclaim(registration, before);
    }
    // The members of a channel that loses to an older one lose their ranks.
    if (isReplaced) giveKeptRanks(this.#host.live, undefined, registration);
    if (!this.#marks.isComplete(channel)) this.#rereadSoon(channel.key);
  }

  stop(): void {
    this.#isStopped = true;
    this.#rereading?.cancel();
    this.#reloading?.cancel();
  }

  *#adoptAll(stored: readonly ChannelRegistration[], gone: Set<Folded>): Walk {
    for (let start = 0; start < stored.length; start += ADOPTED_TOGETHER) {
      const part = stored.slice(start, start + ADOPTED_TOGETHER);
      for (const { key } of part) gone.delete(key);
      yield this.#adopt(part) ?? part.length;
    }
    yield* walkOver(gone, (key) => this.#forget(key));
  }

  async #reread(key: Folded): Promise<void> {
    const registration = await this.#store.registrations.find(key);
    if (registration) await this.#adopt([registration]);
    else this.#forget(key);
  }

  /**
   * Takes registrations that were read. It waits only if some of their channels have to be read too.
   * Those are read together, because each read first waits until earlier changes are on disk.
   */
  #adopt(registrations: readonly ChannelRegistration[]): Promise<void> | undefined {
    const unmarked: ChannelRegistration[] = [];
    for (const registration of registrations) {
      const channel = this.#host.live.network().channels.get(registration.key);
      if (channel && this.#marks.has(channel)) this.#apply(registration);
      else unmarked.push(registration);
    }
    if (unmarked.length === 0) return undefined;
    return this.#store.channels.findAll(unmarked.map(({ key }) => key)).then((channels) => {
      for (const registration of unmarked) {
        const saved = channels.get(registration.key);
        if (saved && this.#marks.has(saved)) this.#reclaim(registration, saved);
        else this.#apply(registration);
      }
    });
  }

  /** Puts the registered channel in the place of whatever has its name here. */
  #reclaim(registration: ChannelRegistration, registered: SavedChannel): void {
    if (this.#isStopped) return;
    restoreChannel(this.#host.live, registered, registration, this.#store.accounts);
    this.#apply(registration);
    giveKeptRanks(this.#host.live, undefined, registration);
  }

  #apply(registration: ChannelRegistration): void {
    if (this.#isStopped) return;
    const before = this.get(registration.key);
    this.#byKey.set(registration.key, registration);
    this.#marks.put(registration);
    giveKeptRanks(this.#host.live, before, registration);
  }

  #forget(key: Folded): void {
    this.#byKey.delete(key);
    if (!this.#isStopped) this.#marks.remove(key);
  }

  #rereadSoon(key: Folded): void {
    this.#inTurn(() => this.#reread(key))
      .catch(whenStoreFails(() => this.#rereadAfter(key, RETRY_MS)))
      .catch((error) => this.#host.reportFault(error));
  }

  #rereadAfter(key: Folded, delay: number): void {
    if (this.#isStopped) return;
    this.#toReread.add(key);
    this.#rereading ??= this.#host.clock.after(delay, () => {
      this.#rereading = undefined;
      for (const key of this.#toReread) this.#rereadSoon(key);
      this.#toReread.clear();
    });
  }

  #reloadSoon(): void {
    this.#reloading?.cancel();
    if (this.#isStopped) return;
    this.reload()
      .catch(whenStoreFails(() => {
        if (this.#isStopped) return;
        this.#reloading = this.#host.clock.after(RETRY_MS, () => this.#reloadSoon());
      }))
      .catch((error) => this.#host.reportFault(error));
  }

  #inTurn<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    const outcome = this.#queue.then(work);
    this.#queue = outcome.catch(() => {});
    return outcome;
  }
}
