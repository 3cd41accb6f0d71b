// Finds what was said in a channel while an account was in it, in whichever incarnation.

import type { ByteString } from "../protocol/bytes.ts";
import type { Read } from "./database.ts";
import { type Sql, sql } from "./sql.ts";

/** One stay of an account in a channel, with the stamps of its two ends. */
export interface StayRow {
  readonly stayed_in: ByteString;
  readonly joined_time: number;
  readonly joined_id: ByteString;
  readonly until_time: number;
  readonly until_id: ByteString;
}

/** Whose stays to look into, and where. */
export interface AccountInChannel {
  readonly account: ByteString;
  readonly channel: ByteString;
}

const COLUMNS = {
  stayed_in: sql`stayed_in`,
  joined_time: sql`joined_time`,
  joined_id: sql`joined_id`,
  until_time: sql`until_time`,
  until_id: sql`until_id`,
};

/** The condition on the rows of `history` that lie in a stay. */
export function during(channel: ByteString, stay: StayRow | typeof COLUMNS): Sql {
  return sql`conversation = ${channel} AND incarnation = ${stay.stayed_in}
    AND time >= ${stay.joined_time} AND time <= ${stay.until_time}
    AND (time > ${stay.joined_time} OR msgid >= ${stay.joined_id})
    AND (time < ${stay.until_time} OR msgid <= ${stay.until_id})`;
}

/** The condition that a row of `history` lies in any stay of an account. */
export function duringAnyStay(whose: AccountInChannel): Sql {
  return sql`EXISTS (SELECT 1 FROM ${staysOf(whose)} WHERE ${during(whose.channel, COLUMNS)})`;
}

/** The stays that hold a row which meets a condition, apart from those in one incarnation. */
export function staysWith(
  read: Read,
  whose: AccountInChannel,
  except: ByteString,
  condition: Sql,
): Promise<StayRow[]> {
  return read<StayRow>(sql`SELECT * FROM ${staysOf(whose)} WHERE stayed_in <> ${except}
    AND EXISTS (SELECT 1 FROM history WHERE ${during(whose.channel, COLUMNS)} AND ${condition})`);
}

/** The stays as a table. One that has no end yet lasts up to its server's last sign of life. */
function staysOf({ account, channel }: AccountInChannel): Sql {
  return sql`(SELECT incarnation AS stayed_in, joined_time, joined_id,
      coalesce(left_time, alive_time) AS until_time, coalesce(left_id, alive_id) AS until_id
    FROM memberships LEFT JOIN membership_clocks USING (server)
    WHERE account = ${account} AND channel = ${channel}) AS stays`;
}
