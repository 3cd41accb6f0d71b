import { percentile } from "./load/percentile.ts";
import type { Programs } from "./programs.ts";
import type { Column, Outcome } from "./report/results.ts";
import type { Contestant, Scenario } from "./scenario.ts";
import { type Figures, Trial } from "./trial.ts";

/**
 * Runs the contestants in turn, `runs` times over, and gives their medians. A failure of denircd
 * is thrown; a peer's leaves its column empty.
 */
export async function runScenario(
  { description, contestants }: Scenario,
  programs: Programs,
  runs: number,
  tell: (news: string) => void,
): Promise<Outcome> {
  const present = contestants.filter(({ program }) => programs.has(program));
  const samples = new Map<Contestant, Figures[]>(present.map((it) => [it, []]));
  for (let run = 1; run <= runs; run++) {
    for (const [contestant, figures] of samples) {
      const report = (news: string): void => tell(`${run}/${runs} ${contestant.name}: ${news}`);
      await using trial = new Trial(programs.get(contestant.program)!, report);
      try {
        report("starting");
        await contestant.run(trial);
        trial.fleet.check();
        figures.push(trial.figures);
      } catch (error) {
        if (contestant.program === "denircd") throw error;
        report(`failed: ${(error as Error).message}`);
        samples.delete(contestant);
      }
    }
  }
  const columns = present.map((it): Column => ({
    name: it.name,
    baseline: it.baseline,
    ownRatio: it.ownRatio,
    figures: medians(samples.get(it) ?? []),
  }));
  return { description, runs, columns };
}

function medians(runs: readonly Figures[]): Figures {
  const median = (label: string): number => percentile(runs.map((run) => run[label]!), 50);
  const labels = Object.keys(runs[0] ?? {});
  return Object.fromEntries(labels.map((label) => [label, Number(median(label).toPrecision(4))]));
}
