import type { ByteString } from "../protocol/bytes.ts";
import { foldCase } from "../protocol/fold_case.ts";
import { isLocalChannel } from "../protocol/names.ts";
import { sql } from "./sql.ts";
import type { WatchedDatabase } from "./watched_database.ts";

export const MAX_MARKERS = 1000;

/**
 * The key of a target's marker. That of a `&` channel includes the server's name, because each
 * server has `&` channels of its own.
 */
export function markerKey(target: ByteString, server: ByteString): ByteString {
  return foldCase(isLocalChannel(target) ? `${target} ${server}` : target);
}

type AdvanceListener = (account: ByteString, target: ByteString, time: number) => void;

/** How far each account has read. `account` is a party's id, `target` a folded name. */
export class ReadMarkers {
  readonly #listeners: AdvanceListener[] = [];

  constructor(private readonly database: WatchedDatabase) {}

  /** Hears of each marker that this server sets. Those of other servers come as notices. */
  onAdvanced(listener: AdvanceListener): void {
    this.#listeners.push(listener);
  }

  async get(account: ByteString, target: ByteString): Promise<number | undefined> {
    const [row] = await this.database.read<{ time: number }>(
      sql`SELECT time FROM markers WHERE account = ${account} AND target = ${target}`,
    );
    return row?.time;
  }

  list(account: ByteString): Promise<{ target: ByteString; time: number }[]> {
    return this.database.read(
      sql`SELECT target, time FROM markers WHERE account = ${account} ORDER BY target`,
    );
  }

  /** Resolves to the stored time, which never goes back. An account keeps its latest 1,000. */
  async advance(account: ByteString, target: ByteString, time: number): Promise<number> {
    const [stored] = await this.database.write([
      sql`INSERT INTO markers (account, target, time) VALUES (${account}, ${target}, ${time})
        ON CONFLICT (account, target) DO UPDATE
        SET time = CASE WHEN excluded.time > markers.time THEN excluded.time ELSE markers.time END
        RETURNING time`,
      sql`DELETE FROM markers WHERE account = ${account} AND target NOT IN
        (SELECT target FROM markers WHERE account = ${account}
          ORDER BY target = ${target} DESC, time DESC LIMIT ${MAX_MARKERS})`,
    ], { kind: "marker", account, target, time });
    for (const listener of this.#listeners) listener(account, target, time);
    return Number(stored![0]!.time);
  }
}
