import type { Context } from "../../commands/context.ts";
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import type { Params } from "../../protocol/message.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import type { Session } from "../../sessions/session.ts";
import type { Change } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import type { Speech } from "../../state/event.ts";
import type { Origin } from "../../state/live_network.ts";
import type { Store } from "../../store/store.ts";
import { whenStoreFails } from "../../store/store_error.ts";
import { HistoryAccess } from "./access.ts";
import { chathistory } from "./commands/chathistory.ts";
import { purge } from "./commands/purge.ts";
import { redact } from "./commands/redact.ts";
import { PLAYBACK, playBack, replayOnJoin, showHistory } from "./commands/replays.ts";
import { EarlierMessages } from "./earlier_messages.ts";
import { Parties } from "./parties.ts";
import { RankTimes } from "./rank_times.ts";
import { ReadMarkers } from "./read_markers.ts";
import { Recorder } from "./recorder.ts";
import { followMerges } from "./shared/merges.ts";
import { SharedStore } from "./shared/shared_store.ts";
import { Stays } from "./stays.ts";

export async function start(host: FeatureHost): Promise<HistoryFeature> {
  // The configuration turns history on only together with a database.
  const store = host.store!;
  // If this can't be read, history still starts: restored members can then only read less.
  const endOfLastRun = await store.memberships.endOfLastRun().catch(
    whenStoreFails(() => undefined),
  );
  return new HistoryFeature(host, store, endOfLastRun);
}

/** History, read markers and redaction in a running daemon. */
export class HistoryFeature implements RunningFeature {
  readonly archive: EarlierMessages;
  readonly #host: FeatureHost;
  readonly #store: Store;
  /** Undefined where the store is a file, which no other server can share. */
  readonly #shared: SharedStore | undefined;
  readonly #parties: Parties;
  readonly #recorder: Recorder;
  readonly #rankTimes: RankTimes;
  readonly #stays: Stays;
  readonly #markers: ReadMarkers;
  readonly #access: HistoryAccess;

  constructor(host: FeatureHost, store: Store, endOfLastRun: Stamp | undefined) {
    const { clock, live } = host;
    this.#host = host;
    this.#store = store;
    this.#shared = store.identity ? new SharedStore(store, live, clock) : undefined;
    const peers = this.#shared?.peers;
    this.#parties = new Parties(store.accounts, () => host.config, live.network, peers);
    this.#recorder = new Recorder(store.history, live.network, this.#parties, peers);
    this.#rankTimes = new RankTimes(live);
    this.#stays = new Stays(host, store.memberships, endOfLastRun);
    this.#markers = new ReadMarkers(host, store);
    const { byUser } = host.sessions;
    this.#access = new HistoryAccess(
      store.history,
      this.#parties,
      this.#rankTimes,
      this.#stays,
      byUser,
    );
    this.archive = new EarlierMessages(this.#access, live.network);
    store.subscribe((notice) => {
      if (notice.kind !== "marker") return;
      void this.#markers.onAdvancedElsewhere(notice.account, notice.target, notice.time);
    });
  }

  chathistory(context: Context, params: readonly ByteString[]): Promise<void> {
    return chathistory(this.#access, context, params);
  }

  showHistory(context: Context, params: Params<1>): Promise<void> {
    return showHistory(this.archive, context, params);
  }

  takeMessage(context: Context, target: ByteString, speech: Speech): Promise<void> | undefined {
    const isPlayback = speech.command === "PRIVMSG" && sameName(target, PLAYBACK);
    return isPlayback ? playBack(this.archive, context, speech.text) : undefined;
  }

  markread(context: Context, params: readonly ByteString[]): Promise<void> {
    return this.#markers.markread(context, params);
  }

  purge(context: Context, params: readonly ByteString[]): Promise<void> {
    return purge(this.#access, context, params);
  }

  redact(context: Context, params: readonly ByteString[]): Promise<void> {
    return redact(this.#access, context, params);
  }

  onChange(change: Change, origin: Origin): void {
    if (this.#host.config.history.enabled) this.#recorder.follow(change, origin);
    this.#stays.follow(change);
    // Most changes are messages, which concern none of the parts below.
    if (change.kind === "saidToChannel" || change.kind === "saidToUser") return;
    this.#rankTimes.follow(change);
    this.#parties.follow(change);
    this.#markers.follow(change);
    followMerges(this.#store.history, change, origin);
    this.#shared?.follow(change);
    if (change.kind === "joined" && this.#host.config.history.enabled) {
      replayOnJoin(this.archive, this.#host, change);
    }
  }

  onWelcome(context: Context): Promise<void> {
    return this.#markers.sendAll(context);
  }

  beforeJoin(context: Context, name: ByteString): Promise<void> {
    return this.#markers.fetchForJoin(context, name);
  }

  onJoin(session: Session, channel: Channel): void {
    this.#markers.sendForJoin(session, channel.name);
  }

  configure(): void {
    const { enabled, retentionDays } = this.#host.config.history;
    // With history off nothing expires, because it may still be on for another server of the store.
    this.#store.history.retentionDays = enabled && retentionDays || undefined;
  }

  stop(): void {
    this.#shared?.close();
  }
}
