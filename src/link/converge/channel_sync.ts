import type { ByteString } from "../../protocol/bytes.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import type { ServerId } from "../../state/server.ts";
import type { RankSetting, Setting } from "../../state/setting.ts";

/** How many names of ended channels a link remembers. The oldest gives way. */
export const MAX_ENDED = 10_000;

/** A channel whose settings the peer has been asked for. */
interface Awaited {
  /** The key that its members here count as having given: that of the channel that it replaced. */
  readonly knownKey: ByteString;
  /** The other peers that have asked for it meanwhile. */
  readonly askers: Set<ServerId>;
}

/** What one link with CONVERGE remembers about channels between lines. */
export class ChannelSync {
  /** The SET and RANK lines that wait for their CHANNEL. */
  settings: Setting[] = [];
  ranks: RankSetting[] = [];
  readonly awaited = new Map<Folded, Awaited>();
  /** Oldest first. */
  readonly #ended = new Set<Folded>();

  discardWaitingLines(): void {
    if (this.settings.length > 0) this.settings = [];
    if (this.ranks.length > 0) this.ranks = [];
  }

  /** Notes that a channel has ended here. On the peer it may live on, with all its settings. */
  noteEnded(channel: Folded): void {
    this.#ended.delete(channel);
    if (this.#ended.add(channel).size > MAX_ENDED) {
      this.#ended.delete(this.#ended.values().next().value!);
    }
  }

  /** Whether a channel of this name has ended here since this was last asked. */
  takeEnded(channel: Folded): boolean {
    return this.#ended.delete(channel);
  }
}
