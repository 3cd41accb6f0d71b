import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import { isListMode } from "../../protocol/modes.ts";
import { expiryOf } from "../../protocol/timed_entries.ts";
import type { Change } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import type { Timer } from "../../state/clock.ts";
import { type Event, settingsMerge } from "../../state/event.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { Setting } from "../../state/setting.ts";
import { justAfter } from "../../state/version.ts";

/** A longer wait is made of several, so that no timer outlives its channel or misses a clock's step. */
const LONGEST_WAIT_MS = 60_000;

type TimersHost = Pick<FeatureHost, "clock" | "live">;

/** Lifts what has run out while the daemon was down, and waits for the rest. */
export function start(host: TimersHost): RunningFeature {
  const timers = new EntryTimers(host);
  for (const key of host.live.network().channels.keys()) timers.liftExpired(key);
  return timers;
}

/** A timer for each channel that has a timed entry. Every server runs its own. */
class EntryTimers implements RunningFeature {
  readonly #timers = new Map<Folded, Timer>();
  #isStopped = false;

  constructor(private readonly host: TimersHost) {}

  onChange(change: Change): void {
    if (change.kind === "channelUpdated" && change.settings.some((it) => endOf(it) < Infinity)) {
      this.#schedule(change.channel);
    }
  }

  stop(): void {
    this.#isStopped = true;
    for (const timer of this.#timers.values()) timer.cancel();
  }

  liftExpired(key: Folded): void {
    const { clock, live } = this.host;
    this.#timers.delete(key);
    const channel = live.network().channels.get(key);
    if (!channel) return;
    const lifting = liftingOfExpired(channel, clock.now());
    if (lifting) live.commit(lifting);
    this.#schedule(live.network().channels.get(key) ?? channel);
  }

  #schedule({ key, settings }: Channel): void {
    const { clock } = this.host;
    this.#timers.get(key)?.cancel();
    this.#timers.delete(key);
    const next = settings.reduce((earliest, it) => Math.min(earliest, endOf(it)), Infinity);
    if (next === Infinity || this.#isStopped) return;
    const waitMs = Math.min(Math.max(next - clock.now(), 0), LONGEST_WAIT_MS);
    this.#timers.set(key, clock.after(waitMs, () => this.liftExpired(key)));
  }
}

/**
 * The event that removes a channel's expired entries, if it has any. Each removal gets the version
 * right after its entry's. So it is the same change on every server, which members see once, and it
 * loses to a renewal on the other side of a split.
 */
export function liftingOfExpired(channel: Channel, now: number): Event | undefined {
  const settings = channel.settings.filter((it) => endOf(it) <= now).map((it) => {
    return { ...it, add: false, version: justAfter(it.version, it.version) };
  });
  return settings.length > 0 ? settingsMerge(THIS_SERVER, channel, settings) : undefined;
}

/** When a setting ends by itself. Infinity for all but timed entries. */
function endOf({ name, add, value, time }: Setting): number {
  return add && isListMode(name) ? expiryOf(value, time) : Infinity;
}
