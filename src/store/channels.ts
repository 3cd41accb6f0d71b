import type { ChannelConfig } from "../config/config.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { isLocalChannel } from "../protocol/names.ts";
import type { Channel } from "../state/channel.ts";
import type { Backlog } from "./backlog.ts";
import { readPages } from "./pages.ts";
import { sql } from "./sql.ts";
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

/** `+P` and registered channels. An `&` channel belongs to one server. Changes join the backlog. */
export class Channels {
  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
  ) {}

  async list(): Promise<SavedChannel[]> {
    await this.backlog.flush();
    const channels: SavedChannel[] = [];
    for (const owner of new Set(["", this.server])) {
      const select = sql`SELECT folded, state FROM channels WHERE server = ${owner}`;
      for await (const rows of readPages<{ state: ByteString }>(this.database.read, select)) {
        for (const { state } of rows) channels.push(JSON.parse(state));
      }
    }
    return channels;
  }

  /** The channel as it was last written, by any server of the store. */
  async find(folded: ByteString): Promise<SavedChannel | undefined> {
    await this.backlog.flush();
    const [row] = await this.database.read<{ state: ByteString }>(
      sql`SELECT state FROM channels WHERE server = ${
        this.#ownerOf(folded)
      } AND folded = ${folded}`,
    );
    return row && JSON.parse(row.state);
  }

  save(channel: SavedChannel): void {
    const folded = foldCase(channel.name);
    const state = savedPart(channel);
    this.backlog.change(
      `channel ${folded}`,
      sql`INSERT INTO channels (server, folded, state)
        VALUES (${this.#ownerOf(folded)}, ${folded}, ${JSON.stringify(state)})
        ON CONFLICT (server, folded) DO UPDATE SET state = excluded.state`,
    );
  }

  remove(folded: ByteString): void {
    this.backlog.change(
      `channel ${folded}`,
      sql`DELETE FROM channels WHERE server = ${this.#ownerOf(folded)} AND folded = ${folded}`,
    );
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
