import { RANK, type Rank } from "../../protocol/ranks.ts";

/** The ranks in words that someone who knows no IRC understands. */
export const RANK_NAMES: Readonly<Record<Rank, { one: string; many: string; may: string }>> = {
  [RANK.owner]: { one: "Owner", many: "Owners", may: "Has every right" },
  [RANK.admin]: { one: "Admin", many: "Admins", may: "Appoints and removes operators" },
  [RANK.op]: { one: "Operator", many: "Operators", may: "Changes settings and gives ranks" },
  [RANK.halfOp]: { one: "Moderator", many: "Moderators", may: "Kicks, bans and deletes" },
  [RANK.voice]: { one: "Speaker", many: "Speakers", may: "Speaks while others are muted" },
};

/** `1 member` or `2,000 members`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** `ann`, `ann and bob`, or `ann, bob and 3 others`. */
export function someNames(names: readonly string[]): string {
  const shown = names.length > 3
    ? [...names.slice(0, 2), counted(names.length - 2, "other")]
    : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown[0] ?? "";
}

const CLOCK = new Intl.DateTimeFormat(undefined, { hour: "numeric", minute: "2-digit" });
const CALENDAR = new Intl.DateTimeFormat(undefined, { dateStyle: "full" });

/** The hour and the minute, as the reader's locale writes them. */
export function timeOfDay(time: number): string {
  return CLOCK.format(time);
}

/** `Today`, `Yesterday`, or the date. */
export function dayName(time: number): string {
  const midnight = (it: number) => new Date(it).setHours(0, 0, 0, 0);
  const daysAgo = Math.round((midnight(Date.now()) - midnight(time)) / 86_400_000);
  return ["Today", "Yesterday"][daysAgo] ?? CALENDAR.format(time);
}

/** A channel's name as it stands beside the icon that shows a `#`. */
export function withoutHash(name: string): string {
  return name.replace(/^#/, "");
}
