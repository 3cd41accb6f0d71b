import type { ByteString } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { isLocalChannel } from "../protocol/names.ts";
import type { Channel } from "../state/channel.ts";
import type { Backlog } from "./backlog.ts";
import type { Session } from "./session.ts";
import { sql } from "./sql.ts";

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
] as const;

export type SavedChannel = Pick<Channel, typeof SAVED_FIELDS[number]>;

/** `+P` channels. An `&` channel belongs to one server. Changes join the backlog. */
export class Channels {
  constructor(
    private readonly session: Session,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
  ) {}

  async list(): Promise<SavedChannel[]> {
    await this.backlog.flush();
    const rows = await this.session.read<{ state: ByteString }>(
      sql`SELECT state FROM channels WHERE server IN (${""}, ${this.server}) ORDER BY folded`,
    );
    return rows.map(({ state }) => JSON.parse(state));
  }

  save(channel: SavedChannel): void {
    const folded = foldCase(channel.name);
    const state = Object.fromEntries(SAVED_FIELDS.map((field) => [field, channel[field]]));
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

  #ownerOf(folded: ByteString): ByteString {
    return isLocalChannel(folded) ? this.server : "";
  }
}
