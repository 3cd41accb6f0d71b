import { percentile } from "../load/percentile.ts";
import { arrivals, register } from "../load/populate.ts";
import { counted, type Scale, type Scenario, sideBySide } from "../scenario.ts";

export function idle(scale: Scale): Scenario {
  const clients = scale(10_000);
  const restMs = scale(5000);
  return {
    description: `${counted(clients)} clients register, and say nothing for ${restMs / 1000} s.`,
    contestants: sideBySide(async (trial) => {
      const daemon = await trial.start();
      trial.figures["empty: memory (MiB)"] = trial.memoryMiB;
      await trial.phase("register", () => register(trial.fleet, arrivals(daemon, clients)));
      await trial.phase("idle", () => trial.fleet.pause(restMs));
    }),
  };
}

export function start(scale: Scale): Scenario {
  const starts = scale(11, 1);
  return {
    description: `From the start of the process to a client's first answer, ${starts} times.`,
    contestants: sideBySide(async (trial) => {
      const times = [];
      while (times.length < starts) times.push((await trial.start()).startMs);
      trial.figures["first answer: p50 (ms)"] = percentile(times, 50);
      trial.figures["first answer: longest (ms)"] = percentile(times, 100);
    }),
  };
}
