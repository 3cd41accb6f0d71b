import { join } from "node:path";
import { SCENARIOS } from "../scenarios/mod.ts";
import { renderChart } from "./render_chart.ts";
import { renderPage } from "./render_page.ts";
import type { Results } from "./results.ts";

/** The text of each file of the report in `folder`, with `fresh` in place of older results. */
export function renderReport(folder: string, fresh: Results = {}): Map<string, string> {
  const path = (extension: string): string => join(folder, `performance.${extension}`);
  const known: Results = { ...JSON.parse(Deno.readTextFileSync(path("json"))), ...fresh };
  const results: Results = Object.fromEntries(
    SCENARIOS.keys().filter((name) => name in known).map((name) => [name, known[name]!]),
  );
  return new Map([
    [path("json"), `${JSON.stringify(results, null, 2)}\n`],
    [path("md"), renderPage(Deno.readTextFileSync(path("md")), results)],
    [path("svg"), renderChart(results)],
  ]);
}

export function writeReport(folder: string, fresh?: Results): void {
  for (const [path, text] of renderReport(folder, fresh)) Deno.writeTextFileSync(path, text);
}
