import { percentile } from "../bench/load/percentile.ts";

export const ALLOWED_GROWTH = 0.05;

/** A shorter run is still warming up in its second half. */
export const LEAST_MINUTES_TO_JUDGE = 8;

export interface MemoryTrend {
  readonly thirdQuarter: number;
  readonly lastQuarter: number;
  readonly flat: boolean;
}

/** Compares medians, as memory rises and falls between collections. Samples are evenly spaced. */
export function memoryTrend(samples: readonly number[]): MemoryTrend {
  const quarter = Math.max(1, Math.floor(samples.length / 4));
  const thirdQuarter = percentile(samples.slice(-2 * quarter, -quarter), 50);
  const lastQuarter = percentile(samples.slice(-quarter), 50);
  return { thirdQuarter, lastQuarter, flat: lastQuarter <= thirdQuarter * (1 + ALLOWED_GROWTH) };
}
