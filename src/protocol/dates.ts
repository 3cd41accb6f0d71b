// The dates inside replies, in local time and in the shapes that ngIRCd gives them. `Intl` is
// avoided: loading its data would slow the first registration.

import type { ByteString } from "./bytes.ts";

const DAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const MONTHS = [
  ...["January", "February", "March", "April", "May", "June", "July", "August", "September"],
  ...["October", "November", "December"],
];

export const twoDigits = (value: number): ByteString => String(value).padStart(2, "0");

/** `Sun Dec 20 2026 at 01:20:05 (UTC)` */
export function startDate(time: number): ByteString {
  const date = new Date(time);
  return `${date.toDateString()} at ${timeOfDay(date)} (${zone(date)})`;
}

/** `Sunday December 20 2026 -- 01:20 UTC` */
export function longDate(time: number): ByteString {
  const date = new Date(time);
  const day = `${DAYS[date.getDay()]} ${MONTHS[date.getMonth()]} ${twoDigits(date.getDate())}`;
  return `${day} ${date.getFullYear()} -- ${timeOfDay(date).slice(0, 5)} ${zone(date)}`;
}

/** `Sun Dec 20 01:20:05 2026` */
export function shortDate(time: number): ByteString {
  const date = new Date(time);
  return `${date.toDateString().slice(0, 10)} ${timeOfDay(date)} ${date.getFullYear()}`;
}

/** `01:20:05` */
export function timeOfDay(date: Date): ByteString {
  return [date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits).join(":");
}

function zone(date: Date): ByteString {
  const behind = date.getTimezoneOffset();
  if (behind === 0) return "UTC";
  const minutes = Math.abs(behind);
  return (behind > 0 ? "-" : "+") + twoDigits(Math.floor(minutes / 60)) + twoDigits(minutes % 60);
}
