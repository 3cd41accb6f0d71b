/** `deno task bench`, which docs/performance.md describes. */
import { join } from "node:path";
import { executable } from "../../tests/interop/support/executable.ts";
import { PROJECT_ROOT, runScript } from "../compile.ts";
import { describeSetup } from "./describe_setup.ts";
import { findPrograms } from "./programs.ts";
import { readOptions } from "./read_options.ts";
import { renderTable } from "./report/render_table.ts";
import { writeReport } from "./report/write_report.ts";
import { runScenario } from "./run_scenario.ts";
import { scaleBy } from "./scenario.ts";
import { SCENARIOS } from "./scenarios/mod.ts";

const DOCS = join(PROJECT_ROOT, "docs");

await runScript(async () => {
  const options = readOptions(Deno.args);
  if (options.redraw) return writeReport(DOCS);
  if (Deno.build.os !== "linux") throw new Error("The benchmark needs Linux");
  const path = options.executable ?? await executable();
  const programs = findPrograms(path, options.peers, console.error);
  const setup = await describeSetup(programs);
  console.log(setup);
  for (const name of options.scenarios) {
    const scenario = SCENARIOS.get(name)!(scaleBy(options.scale));
    const tell = (news: string): void => console.error(`  ${name} ${news}`);
    const outcome = await runScenario(scenario, programs, options.runs, tell);
    console.log(`\n${name}: ${outcome.description}\n\n${renderTable(outcome)}\n`);
    if (options.write) writeReport(DOCS, { [name]: { ...outcome, setup } });
  }
});
