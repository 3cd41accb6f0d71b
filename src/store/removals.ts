import type { ByteString } from "../protocol/bytes.ts";
import { type Removal, removalKey } from "../state/removal.ts";
import type { Backlog } from "./backlog.ts";
import { sql, tuple } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/**
 * This server's markers of lifted G-lines, ended channels and redacted messages. They outlast a
 * restart, since a split may too. Changes join the backlog.
 */
export class Removals {
  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
  ) {}

  async list(): Promise<Removal[]> {
    await this.backlog.flush();
    const rows = await this.database.read<{ marker: ByteString }>(
      sql`SELECT marker FROM removals WHERE server = ${this.server}`,
    );
    return rows.map(({ marker }) => JSON.parse(marker));
  }

  save(removal: Removal): void {
    const subject = subjectOf(removal);
    this.backlog.change(
      `removal ${subject}`,
      sql`INSERT INTO removals (server, subject, marker)
        VALUES ${tuple([this.server, subject, JSON.stringify(removal)])}
        ON CONFLICT (server, subject) DO UPDATE SET marker = excluded.marker`,
    );
  }

  remove(removal: Removal): void {
    const subject = subjectOf(removal);
    this.backlog.change(
      `removal ${subject}`,
      sql`DELETE FROM removals WHERE server = ${this.server} AND subject = ${subject}`,
    );
  }
}

function subjectOf(removal: Removal): ByteString {
  return `${removal.kind} ${removalKey(removal)}`;
}
