// What this server remembers about a channel for one of its modes, outside the snapshot.

import type { ByteString } from "../../protocol/bytes.ts";
import type { Channel } from "../../state/channel.ts";
import type { Setting } from "../../state/setting.ts";

/** How many users one channel remembers for one purpose. */
export const MAX_REMEMBERED_USERS = 10_000;

/**
 * A record for each channel that has a mode. It is held weakly by the mode's setting, so it goes by
 * itself when the mode is changed or removed, or the channel ends.
 */
export class ModeRecords<Kept> {
  readonly #records = new WeakMap<Setting, Kept>();

  /** `create` gives undefined for a value that it can't read, and the mode then has no effect. */
  constructor(
    private readonly mode: string,
    private readonly create: (value: ByteString) => Kept | undefined,
  ) {}

  of(channel: Channel | undefined): Kept | undefined {
    if (!channel?.modes.includes(this.mode)) return undefined;
    const setting = channel.settings.find(({ name }) => name === this.mode);
    if (!setting) return undefined;
    const record = this.#records.get(setting) ?? this.create(setting.value);
    if (record) this.#records.set(setting, record);
    return record;
  }
}

/** Users, by id or by account, who are each remembered for the same length of time. */
export class RecentUsers {
  /** The earliest first. */
  readonly #times = new Map<number | ByteString, number>();

  constructor(private readonly memoryMs: number) {}

  add(key: number | ByteString, now: number): void {
    this.#times.delete(key);
    for (const oldest of this.#times.keys()) {
      if (this.#times.size < MAX_REMEMBERED_USERS && this.msLeft(oldest, now) > 0) break;
      this.#times.delete(oldest);
    }
    this.#times.set(key, now);
  }

  delete(key: number | ByteString): void {
    this.#times.delete(key);
  }

  /** For how much longer a key is remembered: 0 if it isn't. */
  msLeft(key: number | ByteString | undefined, now: number): number {
    const time = key === undefined ? undefined : this.#times.get(key);
    return time === undefined ? 0 : Math.max(0, time + this.memoryMs - now);
  }
}
