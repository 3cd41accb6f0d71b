import type { ByteString } from "../protocol/bytes.ts";
import { laterStamp, type Stamp } from "../protocol/stamp.ts";
import type { Backlog } from "./backlog.ts";
import { raw, type Sql, sql, tuple } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

/**
 * How many devices of one account keep a position. The one that has been away longest is forgotten
 * first.
 */
export const MAX_DEVICES = 16;

/**
 * Each device's position: the stamp up to which it has been sent its account's messages. `account`
 * is a party's id, and `device` is empty for the clients that give no name.
 *
 * The position of a connected device moves with every message, which would be too many writes. So
 * its row names the server, and the server writes one checkpoint for all of them.
 */
export class Devices {
  constructor(
    private readonly database: WatchedDatabase,
    private readonly backlog: Backlog,
    private readonly server: ByteString,
  ) {}

  /** By the name of the device. */
  async positions(account: ByteString): Promise<Map<ByteString, Stamp>> {
    await this.backlog.flush();
    const rows = await this.database.read<PositionRow>(
      sql`SELECT device, devices.time, devices.msgid AS id,
          checkpoints.time AS "checkedTime", checkpoints.msgid AS "checkedId"
        FROM devices LEFT JOIN checkpoints ON checkpoints.server = devices.server
        WHERE account = ${account}`,
    );
    return new Map(rows.map(({ device, time, id, checkedTime, checkedId }) => {
      const checkpoint = checkedTime === null ? undefined : { time: checkedTime, id: checkedId! };
      return [device, laterStamp({ time, id }, checkpoint)];
    }));
  }

  /** Notes that a device is connected here, and has all messages up to a position. */
  connect(account: ByteString, device: ByteString, { time, id }: Stamp): void {
    this.backlog.change(
      `device ${account} ${device} connected`,
      sql`INSERT INTO devices (account, device, time, msgid, server)
        VALUES ${tuple([account, device, time, id, this.server])}
        ON CONFLICT (account, device) DO UPDATE
        SET time = excluded.time, msgid = excluded.msgid, server = excluded.server`,
    );
  }

  /** Notes where a device has left off. It makes no row, since the account may have been deleted. */
  disconnect(account: ByteString, device: ByteString, { time, id }: Stamp): void {
    this.backlog.change(
      `device ${account} ${device} left`,
      sql`UPDATE devices SET time = ${time}, msgid = ${id}, server = NULL
        WHERE account = ${account} AND device = ${device}
          AND (server IS NULL OR server = ${this.server})`,
    );
  }

  /** Forgets an account's devices beyond `MAX_DEVICES`. */
  trim(account: ByteString): void {
    this.backlog.change(
      `devices ${account}`,
      sql`DELETE FROM devices WHERE account = ${account} AND device NOT IN
        (SELECT device FROM devices WHERE account = ${account}
          ORDER BY server IS NULL, time DESC LIMIT ${MAX_DEVICES})`,
    );
  }

  /** Notes that all devices that are connected here have the messages up to a position. */
  checkpoint({ time, id }: Stamp): void {
    this.backlog.change(
      "checkpoint",
      sql`INSERT INTO checkpoints (server, time, msgid) VALUES ${tuple([this.server, time, id])}
        ON CONFLICT (server) DO UPDATE SET time = excluded.time, msgid = excluded.msgid`,
    );
  }

  /**
   * Marks all of this server's devices as disconnected, at a start. Those that were connected when
   * the process was killed get the position of its last checkpoint.
   */
  async disconnectAll(): Promise<void> {
    const checkpoint = (column: string): Sql =>
      sql`(SELECT ${raw(column)} FROM checkpoints WHERE server = ${this.server})`;
    await this.database.write([
      sql`UPDATE devices SET time = ${checkpoint("time")}, msgid = ${checkpoint("msgid")}
        WHERE server = ${this.server} AND time < ${checkpoint("time")}`,
      sql`UPDATE devices SET server = NULL WHERE server = ${this.server}`,
    ]);
  }
}

interface PositionRow extends Stamp {
  readonly device: ByteString;
  readonly checkedTime: number | null;
  readonly checkedId: ByteString | null;
}
