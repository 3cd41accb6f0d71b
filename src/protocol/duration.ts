export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;

const UNIT_SECONDS: Readonly<Record<string, number>> = {
  s: 1,
  m: 60,
  h: 3600,
  d: 86_400,
  w: 604_800,
};

/** The longest duration. A link carries at most ten digits. */
export const MAX_SECONDS = 9_999_999_999;

/** The seconds in `90`, `2h` or `1d12h`; undefined for anything else. */
export function parseDuration(text: string): number | undefined {
  // Lower case only: elsewhere `1M` is a month.
  if (!/^(?:\d+|(?:\d+[smhdw])+)$/.test(text)) return undefined;
  const seconds = text.matchAll(/(\d+)(\D?)/g)
    .reduce((sum, [, count, unit]) => sum + Number(count) * UNIT_SECONDS[unit || "s"]!, 0);
  return seconds <= MAX_SECONDS ? seconds : undefined;
}
