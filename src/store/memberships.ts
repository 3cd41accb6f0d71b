import type { ByteString } from "../protocol/bytes.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { Backlog } from "./backlog.ts";
import type { ChannelConversation } from "./conversation.ts";
import { type Sql, sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** One unbroken stay of an account in one incarnation of a channel. */
export interface Membership extends ChannelConversation {
  readonly account: ByteString;
  readonly joined: Stamp;
}

/**
 * Records when this server's users with an account were in which channel. Changes join the backlog.
 * A server that is killed can't write the ends of its stays. So it regularly writes the time up to
 * which its record is complete, in the same transaction as that record, and an open stay counts
 * only up to that time.
 */
export class Memberships {
  /** The ends that a full backlog has refused. Until they are queued, the record is not complete. */
  readonly #refused = new Map<string, Sql>();

  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
  ) {}

  /** Up to when the record of this server's last run is complete. Ask before the first `confirm`. */
  async endOfLastRun(): Promise<Stamp | undefined> {
    const [end] = await this.database.read<Stamp>(
      sql`SELECT alive_time AS time, alive_id AS id FROM membership_clocks
        WHERE server = ${this.server}`,
    );
    return end;
  }

  /** Ends the stays that this server's last run has left open. Call it before all else. */
  closeInterrupted(): void {
    const alive = sql`FROM membership_clocks WHERE server = ${this.server}`;
    this.backlog.change(
      "interrupted memberships",
      sql`UPDATE memberships SET left_time = coalesce((SELECT alive_time ${alive}), joined_time),
          left_id = coalesce((SELECT alive_id ${alive}), joined_id)
        WHERE server = ${this.server} AND left_time IS NULL`,
    );
  }

  begin({ account, channel, incarnation, joined }: Membership): void {
    this.backlog.change(
      `joined ${account} ${channel} ${joined.id}`,
      sql`INSERT INTO memberships
          (account, channel, joined_time, joined_id, incarnation, server, for_good)
        VALUES (${account}, ${channel}, ${joined.time}, ${joined.id}, ${incarnation},
          ${this.server}, 0)
        ON CONFLICT DO NOTHING`,
    );
  }

  /** Stretches the account's last stay up to a new one, if it only ended with a connection. */
  bridge({ account, channel, incarnation, joined }: Membership): void {
    const earlier = sql`account = ${account} AND channel = ${channel}
      AND incarnation = ${incarnation} AND left_time <= ${joined.time}`;
    this.backlog.change(
      `bridge ${account} ${channel} ${joined.id}`,
      sql`UPDATE memberships SET left_time = ${joined.time}, left_id = ${joined.id}
        WHERE ${earlier} AND for_good = 0 AND joined_id = (SELECT joined_id FROM memberships
          WHERE ${earlier} ORDER BY left_time DESC, left_id DESC, for_good DESC LIMIT 1)`,
    );
  }

  /**
   * Ends a stay. `forGood` is for a PART, a KICK or a logout, as opposed to a connection that has
   * ended.
   */
  end({ account, channel, joined }: Membership, left: Stamp, forGood: boolean): void {
    const key = `left ${account} ${channel} ${joined.id}`;
    const statement = sql`UPDATE memberships
      SET left_time = ${left.time}, left_id = ${left.id}, for_good = ${Number(forGood)}
      WHERE account = ${account} AND channel = ${channel} AND joined_id = ${joined.id}`;
    if (!this.backlog.change(key, statement)) this.#refused.set(key, statement);
  }

  /** Follows a channel to its new identity. */
  move({ channel, incarnation }: ChannelConversation, into: ByteString): void {
    this.backlog.change(
      `move memberships ${channel} ${incarnation}`,
      sql`UPDATE memberships SET incarnation = ${into}
        WHERE channel = ${channel} AND incarnation = ${incarnation}`,
    );
  }

  /**
   * Notes that the record is complete up to `now`: `end` has been called for every earlier
   * departure.
   */
  confirm(now: Stamp): void {
    for (const [key, statement] of this.#refused) {
      if (!this.backlog.change(key, statement)) return;
      this.#refused.delete(key);
    }
    this.backlog.change(
      "membership clock",
      sql`INSERT INTO membership_clocks (server, alive_time, alive_id)
        VALUES (${this.server}, ${now.time}, ${now.id}) ON CONFLICT (server)
        DO UPDATE SET alive_time = excluded.alive_time, alive_id = excluded.alive_id`,
    );
  }
}
