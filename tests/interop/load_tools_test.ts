import assert from "node:assert/strict";
import { findPrograms, PEERS } from "../../scripts/bench/programs.ts";
import { runScenario } from "../../scripts/bench/run_scenario.ts";
import { scaleBy } from "../../scripts/bench/scenario.ts";
import { SCENARIOS } from "../../scripts/bench/scenarios/mod.ts";
import { soak } from "../../scripts/soak/soak.ts";
import { executable } from "./support/executable.ts";

for (const [name, make] of SCENARIOS) {
  Deno.test(`every contestant finishes a tiny "${name}" benchmark`, async () => {
    const programs = findPrograms(await executable(), PEERS, assert.fail);
    const news = [];
    const { columns } = await runScenario(make(scaleBy(0.005)), programs, 1, (it) => news.push(it));
    assert.ok(columns.length > 1);
    for (const { figures } of columns) {
      const values = Object.values(figures);
      assert.ok(values.length > 0 && values.every(Number.isFinite), news.join("\n"));
    }
  });
}

Deno.test("honest clients come through a short soak unharmed", async () => {
  const plan = { executable: await executable(), clients: 200, minutes: 0.1, tell() {} };
  const { counts, latencies } = await soak(plan);
  assert.ok(counts["deliveries checked"] > 0 && counts["visitors"] > 0);
  assert.ok(counts["connections of flooders"] >= 4);
  assert.ok(counts["messages said while they came back"] > 0);
  assert.ok(counts["messages found in the restarted server's history"] > 0);
  assert.ok(latencies["with flooders"].length > 0);
});
