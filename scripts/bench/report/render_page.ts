import { renderTable } from "./render_table.ts";
import type { Results } from "./results.ts";

const START = "<!-- deno-fmt-ignore-start -->";
const END = "<!-- deno-fmt-ignore-end -->";

/** The page, with the results in place of what stands between its markers. */
export function renderPage(page: string, results: Results): string {
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  if (start < 0 || end < start) throw new Error(`The page needs ${START} and then ${END}`);
  const blocks = [page.slice(0, start) + START, ...renderResults(results), page.slice(end)];
  return blocks.join("\n\n");
}

function renderResults(results: Results): string[] {
  const entries = Object.entries(results);
  if (entries.length === 0) return ["No results are recorded."];
  const setups = Map.groupBy(
    entries,
    ([, { setup, runs }]) => `${setup}; ${runs === 1 ? "one run" : `the median of ${runs} runs`}`,
  );
  return [
    "![Bar charts of the main figures in the tables below](performance.svg)",
    ...setups.entries().map(([setup, measured]) => {
      const names = measured.map(([name]) => `\`${name}\``).join(", ");
      return `${setups.size > 1 ? `${names}: measured` : "Measured"} on ${setup}.`;
    }),
    ...entries.flatMap(([name, it]) => [`### ${name}`, it.description, renderTable(it)]),
  ];
}
