import type { ByteString } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import type { Clock } from "../state/clock.ts";
import type { ServerBan } from "../state/server_ban.ts";
import type { Backlog } from "./backlog.ts";
import { sql, tuple } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** K-lines and G-lines. Changes join the backlog: await `Store.flush` before acknowledging one. */
export class Bans {
  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly clock: Clock,
    private readonly server: ByteString,
  ) {}

  /** Those in force on this server. */
  async list(): Promise<ServerBan[]> {
    await this.backlog.flush();
    const rows = await this.database.read<Omit<ServerBan, "scope"> & { server: ByteString }>(
      sql`SELECT server, mask, reason, expires, version FROM bans
        WHERE server IN (${""}, ${this.server}) AND (expires IS NULL OR expires > ${this.clock.now()})
        ORDER BY server, folded`,
    );
    return rows.map(({ server, expires, version, ...ban }) => (
      {
        ...ban,
        scope: server === "" ? "G" : "K",
        expires: expires ?? undefined,
        ...version && { version },
      }
    ));
  }

  save({ scope, mask, reason, expires, version }: ServerBan): void {
    const [server, folded] = [scope === "G" ? "" : this.server, foldCase(mask)];
    const until = expires === undefined ? null : Math.min(expires, Number.MAX_SAFE_INTEGER);
    this.backlog.change(
      `ban ${server} ${folded}`,
      sql`INSERT INTO bans (server, folded, mask, reason, expires, version)
        VALUES ${tuple([server, folded, mask, reason, until, version ?? null])}
        ON CONFLICT (server, folded) DO UPDATE
        SET mask = excluded.mask, reason = excluded.reason, expires = excluded.expires,
          version = excluded.version`,
    );
  }

  remove({ scope, mask }: ServerBan): void {
    const [server, folded] = [scope === "G" ? "" : this.server, foldCase(mask)];
    this.backlog.change(
      `ban ${server} ${folded}`,
      sql`DELETE FROM bans WHERE server = ${server} AND folded = ${folded}`,
    );
  }

  async expire(): Promise<void> {
    await this.database.write([sql`DELETE FROM bans WHERE expires <= ${this.clock.now()}`]);
  }
}
