import type { ProgramName } from "./programs.ts";
import type { Trial } from "./trial.ts";

/** One column of a scenario's table. */
export interface Contestant {
  readonly name: string;
  readonly program: ProgramName;
  /** The table's ratio is that of the first contestant to the least of these. */
  readonly baseline?: boolean;
  /** The table gives its ratio too, in a further column. */
  readonly ownRatio?: boolean;
  run(trial: Trial): Promise<void>;
}

export interface Scenario {
  readonly description: string;
  readonly contestants: readonly Contestant[];
}

/** Takes a count of the full scenario to this run's scale, but not below `least`. */
export type Scale = (count: number, least?: number) => number;

export function scaleBy(factor: number): Scale {
  return (count, least = 2) => Math.max(least, Math.round(count * factor));
}

/** denircd, the C daemons and any others, on one load. */
export function sideBySide(run: Contestant["run"], ...others: ProgramName[]): Contestant[] {
  return [
    { name: "denircd", program: "denircd", run },
    { name: "ngircd", program: "ngircd", baseline: true, run },
    { name: "inspircd", program: "inspircd", baseline: true, run },
    ...others.map((program) => ({ name: program, program, run })),
  ];
}

export function counted(count: number): string {
  return count.toLocaleString("en-US");
}
