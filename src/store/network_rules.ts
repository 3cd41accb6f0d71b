import type { ByteString } from "../protocol/bytes.ts";
import type { Version } from "../state/version.ts";
import type { Backlog } from "./backlog.ts";
import { sql, tuple } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** Something that an operator has set for the whole network, such as a filter, or its removal. */
export interface NetworkRule {
  readonly name: ByteString;
  readonly version: Version;
  /** Empty once it has been removed. Only the last may hold spaces. */
  readonly words: readonly ByteString[];
}

/** This server's copy of the network's rules. Changes join the backlog. */
export class NetworkRules {
  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
  ) {}

  async list(): Promise<NetworkRule[]> {
    await this.backlog.flush();
    const rows = await this.database.read<Record<keyof NetworkRule, ByteString>>(
      sql`SELECT name, version, words FROM network_rules WHERE server = ${this.server}`,
    );
    return rows.map((row) => ({ ...row, words: JSON.parse(row.words) }));
  }

  save({ name, version, words }: NetworkRule): void {
    this.backlog.change(
      `rule ${name}`,
      sql`INSERT INTO network_rules (server, name, version, words)
        VALUES ${tuple([this.server, name, version, JSON.stringify(words)])}
        ON CONFLICT (server, name) DO UPDATE SET version = excluded.version, words = excluded.words`,
    );
  }

  remove(name: ByteString): void {
    this.backlog.change(
      `rule ${name}`,
      sql`DELETE FROM network_rules WHERE server = ${this.server} AND name = ${name}`,
    );
  }
}
