import assert from "node:assert/strict";
import { join } from "node:path";
import { readOptions } from "../../scripts/bench/read_options.ts";
import { renderTable } from "../../scripts/bench/report/render_table.ts";
import { renderReport, writeReport } from "../../scripts/bench/report/write_report.ts";
import { runScenario } from "../../scripts/bench/run_scenario.ts";
import { sideBySide } from "../../scripts/bench/scenario.ts";
import { SCENARIOS } from "../../scripts/bench/scenarios/mod.ts";
import { PROJECT_ROOT } from "../../scripts/compile.ts";

const DOCS = join(PROJECT_ROOT, "docs");

function outcome(seconds) {
  const column = (name, value, baseline) => ({
    name,
    baseline,
    figures: value ? { "talk: CPU (s)": value } : {},
  });
  const columns = [
    column("denircd", seconds),
    column("ngircd", 8, true),
    column("inspircd", undefined, true),
    column("floor", 0.5),
  ];
  return { description: "A load.", runs: 3, setup: "a machine", columns };
}

Deno.test("the performance page and its chart equal the recorded results", () => {
  for (const [path, text] of renderReport(DOCS)) {
    assert.ok(Deno.readTextFileSync(path) === text, `${path}: run "deno task bench --redraw"`);
  }
  const page = Deno.readTextFileSync(join(DOCS, "performance.md"));
  for (const name of SCENARIOS.keys()) assert.ok(page.includes(`\`${name}\``), name);
});

Deno.test("new results replace those of their own scenario, and no others", () => {
  const folder = Deno.makeTempDirSync();
  const read = (extension) => Deno.readTextFileSync(join(folder, `performance.${extension}`));
  try {
    Deno.copyFileSync(join(DOCS, "performance.md"), join(folder, "performance.md"));
    Deno.writeTextFileSync(join(folder, "performance.json"), "{}");
    writeReport(folder, { direct: outcome(1), chat: outcome(2) });
    writeReport(folder, { direct: outcome(4) });
    assert.deepEqual(Object.keys(JSON.parse(read("json"))), ["chat", "direct"]);
    assert.match(read("md"), /a machine.*### chat.* 2\.00 .*### direct.* 4\.00 .*## Method/s);
    const bars = Array.from(read("svg").matchAll(/<rect [^>]*width="(\d+)"/g), ([, it]) => +it);
    assert.deepEqual(bars, [58, 230, 14, 115, 230, 14]);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});

Deno.test("the ratio is to the best baseline that finished", () => {
  assert.match(renderTable(outcome(2)), /2\.00 \| +8\.00 \| +failed \| 0\.500 \| +0\.25 \|$/);
});

Deno.test("a further column can have a ratio of its own", () => {
  const { columns } = outcome(2);
  columns[3].ownRatio = true;
  assert.match(renderTable({ columns }), /ratio \| ratio of floor \|.* 0\.25 \| +0\.06 \|$/s);
});

Deno.test("a scenario gives medians, outlasts a peer's failure, and ends with denircd's", async () => {
  const programs = new Map([["denircd", "ours"], ["ngircd", "theirs"]]);
  const values = [9, 1, 2];
  const contestants = sideBySide(({ program, figures }) => {
    if (program === "theirs" || values.length === 0) throw new Error("broken");
    figures.cost = values.pop();
  });
  const run = () => runScenario({ contestants }, programs, 3, () => {});
  const figures = (await run()).columns.map(({ name, figures }) => [name, figures]);
  assert.deepEqual(figures, [["denircd", { cost: 2 }], ["ngircd", {}]]);
  await assert.rejects(run, /broken/);
});

Deno.test("the benchmark explains what is wrong with its arguments", () => {
  const refusals = {
    "--runs 1.5": /whole number/,
    "--scale 2": /up to 1/,
    "--scale 0.1 --write": /full scale/,
    "--redraw chat": /no other arguments/,
    "--peers ircu": /no peer "ircu"/,
    "chatter": /no scenario "chatter"/,
  };
  for (const [line, reason] of Object.entries(refusals)) {
    assert.throws(() => readOptions(line.split(" ")), reason);
  }
  assert.deepEqual(readOptions(["--peers="]).peers, []);
});
