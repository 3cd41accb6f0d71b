import type { ByteString } from "../../../protocol/bytes.ts";
import { formatTime } from "../../../protocol/stamp.ts";
import type { Anchor } from "../../../store/history_request.ts";

const TIMESTAMP = /^timestamp=(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d{1,9})?Z$/;

/** Reads `timestamp=…`. The fraction may have any length, as clients differ. */
export function parseTimestamp(param: ByteString): number | undefined {
  const [, seconds, fraction = ""] = TIMESTAMP.exec(param) ?? [];
  const time = Date.parse(`${seconds}${fraction}Z`);
  // `Date` would take the 31st of February for a day in March.
  return seconds && !Number.isNaN(time) && formatTime(time).startsWith(seconds) ? time : undefined;
}

export function parsePoint(param: ByteString): Anchor | undefined {
  if (/^msgid=./.test(param)) return { msgid: param.slice("msgid=".length) };
  const time = parseTimestamp(param);
  return time === undefined ? undefined : { time };
}
