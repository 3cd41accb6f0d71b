import type { ByteString } from "../protocol/bytes.ts";
import type { Folded } from "../protocol/fold_case.ts";
import type { Ranks } from "../protocol/ranks.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { Channel } from "../state/channel.ts";
import type { User } from "../state/user.ts";
import type { Backlog } from "./backlog.ts";
import { type SavedChannel, savedPart } from "./channels.ts";
import { sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/** A channel that an always-on user is in. Stored as JSON. */
export type SavedMembership = [
  channel: Folded,
  ranks: Ranks,
  /** When the user joined. Left out once no device of theirs has been away for that long. */
  joined?: Stamp | null,
  /** From when they may read its history, where that is limited. */
  historyStart?: Stamp,
];

/** An always-on user. Stored as JSON: a change to these fields is a change of the format. */
export interface SavedUser
  extends Pick<User, "nick" | "username" | "realname" | "address" | "secure" | "modes"> {
  readonly realHost: ByteString;
  readonly channels: readonly SavedMembership[];
}

/** A stored always-on user. `state` is the JSON of a `SavedUser`. */
interface AlwaysOnRow {
  readonly account: ByteString;
  /** When they last had a connection. */
  readonly seen: number;
  readonly state: ByteString;
  /** The time of the earliest position among the account's devices. */
  readonly awaySince: number | null;
}

/**
 * This server's always-on users, and the channels that they are in. An account has one row however
 * many servers share the store, so only one server, its home, keeps it online. Changes join the
 * backlog.
 */
export class AlwaysOnUsers {
  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
  ) {}

  /** At most `limit` users, in the order of their accounts' ids, from behind `after`. */
  async list(after: ByteString, limit: number): Promise<AlwaysOnRow[]> {
    await this.backlog.flush();
    return await this.database.read(sql`SELECT account, seen, state,
      (SELECT min(time) FROM devices WHERE devices.account = always_on.account) AS "awaySince"
      FROM always_on WHERE server = ${this.server} AND account > ${after}
      ORDER BY account LIMIT ${limit}`);
  }

  /**
   * Makes this server an account's home, unless another is and has seen the user since `expiry`.
   * Gives the home's folded name, or undefined if the account is gone.
   */
  async claim(
    account: ByteString,
    user: SavedUser,
    now: number,
    expiry: number,
  ): Promise<ByteString | undefined> {
    await this.backlog.flush();
    const [, homes] = await this.database.write([
      sql`INSERT INTO always_on (account, server, seen, state)
        SELECT id, ${this.server}, ${now}, ${JSON.stringify(user)}
        FROM accounts WHERE id = ${account}
        ON CONFLICT (account) DO UPDATE
        SET server = excluded.server, seen = excluded.seen, state = excluded.state
        WHERE always_on.server = excluded.server OR always_on.seen < ${expiry}`,
      sql`SELECT server FROM always_on WHERE account = ${account}`,
    ]);
    return homes![0]?.server as ByteString | undefined;
  }

  /** Leaves an account without a home, whichever server that was. */
  async release(account: ByteString): Promise<void> {
    await this.database.write([sql`DELETE FROM always_on WHERE account = ${account}`]);
  }

  save(account: ByteString, user: SavedUser, seen: number): void {
    this.backlog.change(
      `always-on ${account}`,
      sql`UPDATE always_on SET seen = ${seen}, state = ${JSON.stringify(user)}
        WHERE account = ${account} AND server = ${this.server}`,
    );
  }

  remove(account: ByteString): void {
    this.backlog.change(
      `always-on ${account}`,
      sql`DELETE FROM always_on WHERE account = ${account} AND server = ${this.server}`,
    );
  }

  async channels(): Promise<SavedChannel[]> {
    const rows = await this.database.read<{ state: ByteString }>(
      sql`SELECT state FROM always_on_channels WHERE server = ${this.server}`,
    );
    return rows.map(({ state }) => JSON.parse(state));
  }

  saveChannel(channel: Channel): void {
    this.backlog.change(
      `always-on channel ${channel.key}`,
      sql`INSERT INTO always_on_channels (server, folded, state)
        VALUES (${this.server}, ${channel.key}, ${JSON.stringify(savedPart(channel))})
        ON CONFLICT (server, folded) DO UPDATE SET state = excluded.state`,
    );
  }

  removeChannel(key: Folded): void {
    this.backlog.change(
      `always-on channel ${key}`,
      sql`DELETE FROM always_on_channels WHERE server = ${this.server} AND folded = ${key}`,
    );
  }
}
