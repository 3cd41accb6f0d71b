import { applyChannelBlocks } from "../../commands/channels/predefined.ts";
import type { FeatureHost } from "../../commands/feature.ts";
import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import { type ModeChange, withMode } from "../../protocol/mode_changes.ts";
import { BARRIER_MODES, CHANNEL_MODE } from "../../protocol/modes.ts";
import type { Change } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import { THIS_SERVER } from "../../state/server.ts";
import {
  type ChannelBlock,
  type DormantChannel,
  SAVED_FIELDS,
  type SavedChannel,
  savedPart,
} from "../../store/channels.ts";
import type { Store } from "../../store/store.ts";

type DormantHost = Pick<FeatureHost, "config" | "live">;

/**
 * Remembers each `[Channel]` that has lost `+P`, by a MODE or because its block has left the
 * configuration, and brings it back when it is configured and `+P` again. Without this, a typo in
 * one reload would end the channel, and its history with it. The whole channel is kept, because its
 * modes and lists decide who reads that history.
 */
export class DormantChannels {
  readonly #host: DormantHost;
  readonly #store: Store;
  readonly #dormant: Map<Folded, DormantChannel>;
  #configured: Map<Folded, ChannelBlock[]>;

  /** `applied` are the blocks of the last run. */
  constructor(
    host: DormantHost,
    store: Store,
    stored: readonly DormantChannel[],
    applied: readonly ChannelBlock[],
  ) {
    this.#host = host;
    this.#store = store;
    this.#dormant = new Map(stored.map((dormant) => [foldCase(dormant.channel.name), dormant]));
    this.#configured = byChannel(applied);
  }

  /** Follows a new configuration, before its blocks are applied. */
  configure(): void {
    const { config, live } = this.#host;
    const before = this.#configured;
    this.#configured = byChannel(config.channels);
    for (const [key, blocks] of before) {
      const channel = live.network().channels.get(key);
      if (channel && isPersistent(channel) && !this.#configured.has(key)) {
        this.#remember(channel, blocks);
      }
    }
    for (const key of this.#configured.keys()) this.#wake(key);
  }

  follow(change: Change): void {
    if (change.kind === "channelModes" && change.changes.some(endsPersistence)) {
      const blocks = this.#configured.get(change.channel.key);
      if (blocks) this.#remember(change.channel, blocks);
    }
    if (this.#dormant.size === 0) return;
    if (change.kind === "quit") {
      for (const key of change.user.channels) this.#wakeSoon(key);
    } else if ("channel" in change && change.channel) {
      const dormant = this.#dormant.get(change.channel.key);
      if (!dormant) return;
      this.#remember(change.channel, dormant.blocks);
      this.#wakeSoon(change.channel.key);
    }
  }

  /** Keeps the latest state of a channel, unless an earlier one of its name is dormant. */
  #remember(channel: Channel, blocks: readonly ChannelBlock[]): void {
    const known = this.#dormant.get(channel.key)?.channel;
    if (known && known.incarnation !== channel.incarnation) return;
    if (SAVED_FIELDS.every((field) => known?.[field] === channel[field])) return;
    this.#dormant.set(channel.key, { channel, blocks });
    this.#store.channels.saveDormant({ channel, blocks });
  }

  /** Waits for the end of the command, as a KICK or a JOIN may have more to commit. */
  #wakeSoon(key: Folded): void {
    if (!this.#dormant.has(key)) return;
    queueMicrotask(() => {
      const channel = this.#host.live.network().channels.get(key);
      if (channel && isPersistent(channel)) this.#wake(key);
    });
  }

  #wake(key: Folded): void {
    const dormant = this.#dormant.get(key);
    if (!dormant || !this.#configured.has(key)) return;
    const { incarnation } = dormant.channel;
    const present = this.#host.live.network().channels.get(key);
    if (present?.incarnation === incarnation) {
      if (!isPersistent(present)) return;
    } else if (present && present.members.size > 0) {
      // These members made the channel anew, and have passed none of its barriers.
      if (barriersOf(dormant.channel).length > 0) return;
      this.#store.history.merge({ channel: key, incarnation }, present.incarnation);
    } else this.#restore(key, dormant, present);
    this.#dormant.delete(key);
    this.#store.channels.removeDormant(key);
  }

  /** Puts a dormant channel in the place of an empty one, whose history and barriers it gains. */
  #restore(key: Folded, { channel, blocks }: DormantChannel, present: Channel | undefined): void {
    const { config, live } = this.#host;
    const modes = withMode(channel.modes, { add: true, mode: CHANNEL_MODE.persistent });
    live.commit({
      kind: "openChannel",
      name: channel.name,
      saved: savedPart({ ...channel, modes }),
    });
    const channels = config.channels.filter(({ name }) => foldCase(name) === key);
    const alone = { config: { ...config, channels }, live };
    applyChannelBlocks(alone, blocks);
    if (present) {
      this.#store.history.merge(
        { channel: key, incarnation: present.incarnation },
        channel.incarnation,
      );
      const restored = live.network().channels.get(key);
      for (const change of barriersOf(present)) {
        if (restored?.modes.includes(change.mode)) continue;
        live.commit({ kind: "channelModes", by: THIS_SERVER, channel: key, changes: [change] });
      }
    }
    // As at a start, all of the configuration wins over what users have set.
    applyChannelBlocks(alone, []);
  }
}

function byChannel(blocks: readonly ChannelBlock[]): Map<Folded, ChannelBlock[]> {
  return Map.groupBy(blocks, ({ name }) => foldCase(name));
}

function isPersistent({ modes }: Channel): boolean {
  return modes.includes(CHANNEL_MODE.persistent);
}

function endsPersistence({ add, mode }: ModeChange): boolean {
  return !add && mode === CHANNEL_MODE.persistent;
}

/** The changes that would set a channel's barriers and bans. */
function barriersOf({ modes, password, lists }: SavedChannel): ModeChange[] {
  return [
    ...BARRIER_MODES.filter((mode) => modes.includes(mode))
      .map((mode) => ({
        add: true,
        mode,
        param: mode === CHANNEL_MODE.key ? password : undefined,
      })),
    ...lists[CHANNEL_MODE.ban].map(({ text }) => ({
      add: true,
      mode: CHANNEL_MODE.ban,
      param: text,
    })),
  ];
}
