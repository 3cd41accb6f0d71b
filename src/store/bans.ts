import type { ByteString } from "../protocol/bytes.ts";
import type { Backlog } from "./backlog.ts";
import type { Session } from "./session.ts";
import { sql, tuple } from "./sql.ts";

export interface SavedBan {
  /** A G-line belongs to all servers of the store, a K-line to one. */
  readonly global: boolean;
  readonly folded: ByteString;
  readonly mask: ByteString;
  readonly reason: ByteString;
  /** In ms. Undefined is never. */
  readonly expires?: number;
}

/** K-lines and G-lines. Changes join the backlog: await `Store.flush` before acknowledging one. */
export class Bans {
  constructor(
    private readonly session: Session,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
  ) {}

  /** Those in force on this server. */
  async list(): Promise<SavedBan[]> {
    await this.backlog.flush();
    const rows = await this.session.read<Omit<SavedBan, "global"> & { server: ByteString }>(
      sql`SELECT server, folded, mask, reason, expires FROM bans
        WHERE server IN (${""}, ${this.server}) AND (expires IS NULL OR expires > ${Date.now()})
        ORDER BY server, folded`,
    );
    return rows.map(({ server, expires, ...ban }) => (
      { ...ban, global: server === "", expires: expires ?? undefined }
    ));
  }

  save({ global, folded, mask, reason, expires }: SavedBan): void {
    const server = global ? "" : this.server;
    const until = expires === undefined ? null : Math.min(expires, Number.MAX_SAFE_INTEGER);
    this.backlog.change(
      `ban ${server} ${folded}`,
      sql`INSERT INTO bans (server, folded, mask, reason, expires)
        VALUES ${tuple([server, folded, mask, reason, until])}
        ON CONFLICT (server, folded) DO UPDATE
        SET mask = excluded.mask, reason = excluded.reason, expires = excluded.expires`,
    );
  }

  remove({ global, folded }: Pick<SavedBan, "global" | "folded">): void {
    const server = global ? "" : this.server;
    this.backlog.change(
      `ban ${server} ${folded}`,
      sql`DELETE FROM bans WHERE server = ${server} AND folded = ${folded}`,
    );
  }

  async expire(): Promise<void> {
    await this.session.write([sql`DELETE FROM bans WHERE expires <= ${Date.now()}`]);
  }
}
