import type { Folded } from "../../protocol/fold_case.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import type { Channel } from "../../state/channel.ts";
import type { Network } from "../../state/network.ts";

/** How many times of channels that have ended may pile up before they are dropped. */
const SLACK = 1024;

/**
 * The creation times under which services know the channels, in seconds. They ignore a line with a
 * later time, and forget a channel's modes at an earlier one. So the time that they have stays as it
 * is, also when the channel meets an older one at the end of a split.
 */
export class ChannelTimes {
  readonly #times = new Map<Folded, number>();

  of(network: Network, channel: Channel): number {
    return this.#times.get(channel.key) ??
      this.set(network, channel.key, toSeconds(channel.created));
  }

  set({ channels }: Network, channel: Folded, time: number): number {
    if (this.#times.size > 2 * channels.size + SLACK) {
      for (const key of this.#times.keys()) if (!channels.has(key)) this.#times.delete(key);
    }
    this.#times.set(channel, time);
    return time;
  }

  /** For a channel that services have forgotten, as they do when it is empty. */
  forget(channel: Folded): void {
    this.#times.delete(channel);
  }
}
