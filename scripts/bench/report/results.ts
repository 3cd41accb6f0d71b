import type { Figures } from "../trial.ts";

export interface Column {
  readonly name: string;
  readonly baseline?: boolean;
  readonly ownRatio?: boolean;
  /** The medians of the runs. Empty for a peer that failed. */
  readonly figures: Figures;
}

export interface Outcome {
  readonly description: string;
  readonly runs: number;
  readonly columns: readonly Column[];
}

/** By scenario. Each has its own setup, as they may have been run at different times. */
export type Results = Record<string, Outcome & { readonly setup: string }>;

/** Three significant digits, and all of those before the point. */
export function formatFigure(value: number): string {
  const digits = value >= 100
    ? { maximumFractionDigits: 0 }
    : { minimumSignificantDigits: 3, maximumSignificantDigits: 3 };
  return value.toLocaleString("en-US", digits);
}
