import type { ByteString } from "../protocol/bytes.ts";
import type { Backlog } from "./backlog.ts";
import type { Session } from "./session.ts";
import { sql } from "./sql.ts";

interface Attribution {
  readonly setBy: ByteString;
  readonly setAt: number;
}

/** Stored as JSON, so a change to this shape is a change of the format. Times are in ms. */
export interface SavedChannel {
  readonly name: ByteString;
  readonly incarnation: ByteString;
  readonly created: number;
  readonly topic?: Attribution & { readonly text: ByteString };
  /** The letters of the modes that take no parameter. */
  readonly flags: ByteString;
  readonly key?: ByteString;
  readonly limit?: number;
  readonly lists: readonly (Attribution & { readonly mode: string; readonly mask: ByteString })[];
}

/** `+P` channels, by folded name. An `&` channel belongs to one server. Changes join the backlog. */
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

  save(folded: ByteString, channel: SavedChannel): void {
    this.backlog.change(
      `channel ${folded}`,
      sql`INSERT INTO channels (server, folded, state)
        VALUES (${this.#ownerOf(folded)}, ${folded}, ${JSON.stringify(channel)})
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
    return folded.startsWith("&") ? this.server : "";
  }
}
