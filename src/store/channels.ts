import type { ChannelConfig } from "../config/config.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { isLocalChannel } from "../protocol/names.ts";
import { withSetting } from "../state/apply/settings.ts";
import { type Channel, isOlder } from "../state/channel.ts";
import { indexOfSetting, supersedes } from "../state/setting.ts";
import type { Backlog } from "./backlog.ts";
import { readInParts, readPages } from "./pages.ts";
import { type Sql, sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** Stored as JSON: a change to these fields is a change of the format, which the fixture guards. */
export const SAVED_FIELDS = [
  "name",
  "incarnation",
  "created",
  "modes",
  "password",
  "limit",
  "topic",
  "lists",
  "settings",
] as const;

/** A channel as it is stored. In format 1 it has no `settings`, and gets them when it is opened. */
export type SavedChannel = Pick<Channel, typeof SAVED_FIELDS[number]>;

/** What a [Channel] block puts into the state. Stored as JSON too. */
export type ChannelBlock = Pick<ChannelConfig, "name" | "modes" | "topic">;

/** A `[Channel]` that has lost `+P`, with the blocks that it had then. */
export interface DormantChannel {
  readonly channel: SavedChannel;
  readonly blocks: readonly ChannelBlock[];
}

/** The stored fields of a channel, and no others. */
export function savedPart(channel: SavedChannel): SavedChannel {
  return Object.fromEntries(
    SAVED_FIELDS.filter((field) => field in channel).map((field) => [field, channel[field]]),
  ) as SavedChannel;
}

function encodeBlocks(blocks: readonly ChannelBlock[]): ByteString {
  return JSON.stringify(blocks.map(({ name, modes, topic }) => ({ name, modes, topic })));
}

/** Merges two stored states of one channel: the older channel wins, and in it each later change. */
function merged(one: SavedChannel, other: SavedChannel): SavedChannel {
  if (one.incarnation !== other.incarnation) return isOlder(one, other) ? one : other;
  // A row of format 1 has no settings yet.
  let channel = { settings: [], ...one as Partial<Channel> } as Channel;
  for (const setting of other.settings) {
    const known = channel.settings[indexOfSetting(channel.settings, setting)];
    if (!known || supersedes(setting, known)) channel = withSetting(channel, setting);
  }
  return channel;
}

/**
 * `+P` and registered channels. Changes join the backlog. An `&` channel belongs to one server, and
 * any other has one row for all servers. During a split each side overwrites that row with its own
 * state, so a linked server also keeps a copy, which is merged with the row at its next start.
 */
export class Channels {
  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
    /** Whether other servers can use the same database. */
    private readonly isShared: boolean,
  ) {}

  async list(): Promise<SavedChannel[]> {
    type Row = { folded: ByteString; state: ByteString };
    await this.backlog.flush();
    const channels = new Map<ByteString, SavedChannel>();
    for (const owner of new Set(["", this.server])) {
      const select = sql`SELECT folded, state FROM channels WHERE server = ${owner}`;
      for await (const rows of readPages<Row>(this.database.read, select)) {
        for (const { folded, state } of rows) {
          const common = channels.get(folded);
          if (common) channels.set(folded, merged(common, JSON.parse(state)));
          else if (owner === this.#ownerOf(folded)) channels.set(folded, JSON.parse(state));
        }
      }
    }
    return [...channels.values()];
  }

  /** Some channels by their folded names, each as it was last written by any server of the store. */
  async findAll(keys: readonly ByteString[]): Promise<Map<ByteString, SavedChannel>> {
    await this.backlog.flush();
    const found = new Map<ByteString, SavedChannel>();
    for (const [owner, owned] of Map.groupBy(keys, (key) => this.#ownerOf(key))) {
      const rows = await readInParts(
        owned,
        (some) =>
          this.database.read<{ folded: ByteString; state: ByteString }>(
            sql`SELECT folded, state FROM channels WHERE server = ${owner} AND folded IN ${some}`,
          ),
      );
      for (const { folded, state } of rows) found.set(folded, JSON.parse(state));
    }
    return found;
  }

  save(channel: SavedChannel, { isLinked = false } = {}): void {
    const folded = foldCase(channel.name);
    const state = JSON.stringify(savedPart(channel));
    const write = (owner: ByteString): Sql =>
      sql`INSERT INTO channels (server, folded, state) VALUES (${owner}, ${folded}, ${state})
        ON CONFLICT (server, folded) DO UPDATE SET state = excluded.state`;
    this.backlog.change(`channel ${folded}`, write(this.#ownerOf(folded)));
    if (!this.isShared || isLocalChannel(folded)) return;
    const dropCopy = sql`DELETE FROM channels WHERE server = ${this.server} AND folded = ${folded}`;
    this.backlog.change(`copy ${folded}`, isLinked ? write(this.server) : dropCopy);
  }

  remove(folded: ByteString): void {
    this.backlog.change(
      `channel ${folded}`,
      sql`DELETE FROM channels WHERE server = ${this.#ownerOf(folded)} AND folded = ${folded}`,
    );
    if (!this.isShared || isLocalChannel(folded)) return;
    // Every server's copy goes, or it could displace a later channel of this name.
    this.backlog.change(`copy ${folded}`, sql`DELETE FROM channels WHERE folded = ${folded}`);
  }

  /**
   * The [Channel] blocks that this server applied last. They show which of a stored channel's
   * settings came from the configuration, and which from users.
   */
  async configured(): Promise<ChannelBlock[]> {
    const [row] = await this.database.read<{ blocks: ByteString }>(
      sql`SELECT blocks FROM configured_channels WHERE server = ${this.server}`,
    );
    return row ? JSON.parse(row.blocks) : [];
  }

  saveConfigured(blocks: readonly ChannelBlock[]): void {
    const text = encodeBlocks(blocks);
    this.backlog.change(
      "configured channels",
      sql`INSERT INTO configured_channels (server, blocks) VALUES (${this.server}, ${text})
        ON CONFLICT (server) DO UPDATE SET blocks = excluded.blocks`,
    );
  }

  /** Each server has its own, as it has its own configuration. */
  async dormant(): Promise<DormantChannel[]> {
    const rows = await this.database.read<{ state: ByteString; blocks: ByteString }>(
      sql`SELECT state, blocks FROM dormant_channels WHERE server = ${this.server}`,
    );
    return rows.map((row) => ({ channel: JSON.parse(row.state), blocks: JSON.parse(row.blocks) }));
  }

  saveDormant({ channel, blocks }: DormantChannel): void {
    const folded = foldCase(channel.name);
    const state = JSON.stringify(savedPart(channel));
    this.backlog.change(
      `dormant ${folded}`,
      sql`INSERT INTO dormant_channels (server, folded, state, blocks)
        VALUES (${this.server}, ${folded}, ${state}, ${encodeBlocks(blocks)})
        ON CONFLICT (server, folded) DO UPDATE SET state = excluded.state, blocks = excluded.blocks`,
    );
  }

  removeDormant(folded: ByteString): void {
    this.backlog.change(
      `dormant ${folded}`,
      sql`DELETE FROM dormant_channels WHERE server = ${this.server} AND folded = ${folded}`,
    );
  }

  #ownerOf(folded: ByteString): ByteString {
    return isLocalChannel(folded) ? this.server : "";
  }
}
