import { applyChannelBlocks } from "../../commands/channels/predefined.ts";
import type { FeatureHost, RunningFeature } from "../../commands/feature.ts";
import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import { LOG_CHANNEL_KEY } from "../../protocol/names.ts";
import { bindLists } from "../../rules/binding_entries.ts";
import type { Change } from "../../state/change.ts";
import { type Channel, outlastsMembers } from "../../state/channel.ts";
import type { Removal } from "../../state/removal.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { ServerBan } from "../../state/server_ban.ts";
import { NO_VERSION } from "../../state/version.ts";
import {
  type ChannelBlock,
  type DormantChannel,
  SAVED_FIELDS,
  type SavedChannel,
} from "../../store/channels.ts";
import type { Store } from "../../store/store.ts";
import { cantUseDatabase } from "../../store/store_error.ts";
import { AccountEntries } from "./account_entries.ts";
import { compareStores } from "./compare_stores.ts";
import { DormantChannels } from "./dormant_channels.ts";
import { StoredRemovals } from "./stored_removals.ts";

type StoredStateHost = Pick<FeatureHost, "accounts" | "config" | "live" | "log" | "pam" | "store">;

/** Puts the stored bans and channels into the snapshot, which has no users yet. */
export async function start(host: StoredStateHost): Promise<StoredState> {
  const { live } = host;
  const store = host.store!;
  const { configured, bans, channels, dormant, removals } = await readAll(store).catch(
    cantUseDatabase(host.config),
  );
  for (const stored of bans) {
    // A G-line of format 1 counts as old, so that it gives way if it has been lifted elsewhere.
    const ban = stored.scope === "G" ? { version: NO_VERSION, ...stored } : stored;
    live.commit({ kind: "ban", by: THIS_SERVER, ban });
  }
  const accounts = host.config.accounts.enabled ? store.accounts : undefined;
  for (const stored of channels) {
    live.commit({ kind: "openChannel", name: stored.name, saved: bindLists(stored, accounts) });
  }
  const storedRemovals = new StoredRemovals(live, store.removals, removals);
  const dormantChannels = new DormantChannels(host, store, dormant, configured);
  dormantChannels.configure();
  // The first call withdraws what has left the configuration since the last run. The second lets
  // all of the configuration win over what users have set.
  applyChannelBlocks(host, configured);
  applyChannelBlocks(host);
  return new StoredState(host, store, channels, dormantChannels, storedRemovals);
}

interface Stored {
  readonly configured: ChannelBlock[];
  readonly bans: ServerBan[];
  readonly channels: SavedChannel[];
  readonly dormant: DormantChannel[];
  readonly removals: Removal[];
}

async function readAll({ bans, channels, removals }: Store): Promise<Stored> {
  return {
    configured: await channels.configured(),
    bans: await bans.list(),
    channels: await channels.list(),
    dormant: await channels.dormant(),
    removals: await removals.list(),
  };
}

/** Writes every change to a ban, or to a `+P` or registered channel, whoever made it. */
class StoredState implements RunningFeature {
  readonly #host: StoredStateHost;
  readonly #store: Store;
  /** The stored channels, each as it was last written. */
  readonly #written: Map<Folded, SavedChannel>;
  readonly #dormant: DormantChannels;
  readonly #removals: StoredRemovals;
  readonly #accountEntries: AccountEntries;

  constructor(
    host: StoredStateHost,
    store: Store,
    stored: readonly SavedChannel[],
    dormant: DormantChannels,
    removals: StoredRemovals,
  ) {
    this.#removals = removals;
    this.#dormant = dormant;
    this.#host = host;
    this.#store = store;
    this.#written = new Map(stored.map((channel) => [foldCase(channel.name), channel]));
    this.#accountEntries = new AccountEntries(host, store.accounts);
    for (const channel of host.live.network().channels.values()) {
      this.#accountEntries.review(channel);
    }
    const { channels } = host.live.network();
    for (const key of this.#written.keys()) if (!channels.has(key)) this.#forget(key);
    for (const channel of channels.values()) this.#keep(channel);
  }

  onChange(change: Change): void {
    this.#dormant.follow(change);
    this.#removals.follow();
    if (change.kind === "saidToChannel") return;
    if (change.kind === "banned") this.#store.bans.save(change.ban);
    else if (change.kind === "unbanned") this.#store.bans.remove(change.ban);
    else if ("channel" in change && change.channel) {
      this.#keep(change.channel);
      this.#accountEntries.review(change.channel);
    } else compareStores(this.#host, this.#store, change);
  }

  configure(): void {
    this.#dormant.configure();
    this.#store.channels.saveConfigured(this.#host.config.channels);
  }

  flush(): Promise<void> {
    this.#removals.write();
    return this.#store.confirmWritable();
  }

  #keep(channel: Channel): void {
    const { key } = channel;
    if (!outlastsMembers(channel)) return this.#forget(key);
    const before = this.#written.get(key);
    if (
      key === LOG_CHANNEL_KEY || SAVED_FIELDS.every((field) => before?.[field] === channel[field])
    ) {
      return;
    }
    this.#written.set(key, channel);
    // Bound, so that its entries go with an account that is deleted while this server is down.
    const accounts = this.#host.config.accounts.enabled ? this.#store.accounts : undefined;
    const isLinked = this.#host.config.servers.length > 0;
    this.#store.channels.save(bindLists(channel, accounts), { isLinked });
  }

  #forget(key: Folded): void {
    if (this.#written.delete(key)) this.#store.channels.remove(key);
  }
}
