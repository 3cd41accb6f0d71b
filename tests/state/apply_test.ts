import assert from "node:assert/strict";
import * as fc from "fast-check";
import { apply } from "../../src/state/apply.ts";
import { createNetwork } from "../../src/state/network.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { assertWhole } from "./assert_whole.ts";
import { anyEvent } from "./random_events.ts";

function forAnyHistory(check) {
  const events = fc.array(anyEvent, { minLength: 40, maxLength: 120 });
  fc.assert(fc.property(events, check), fuzzRuns(150));
}

function* steps(events) {
  let before = createNetwork("irc.test", "");
  for (const [index, event] of events.entries()) {
    const stamp = { time: index, id: `id${index}` };
    const { network, changes } = apply(before, event, stamp);
    yield { before, event, stamp, network, changes };
    before = network;
  }
}

Deno.test("the invariants hold after any events", () => {
  const seen = new Set();
  forAnyHistory((events) => {
    for (const { network, changes } of steps(events)) {
      assertWhole(network);
      for (const { kind } of changes) seen.add(kind);
    }
  });
  // The events must really reach the reducers, and not just name what isn't there.
  for (const kind of ["renamed", "kicked", "channelModes", "invited", "unbanned", "split"]) {
    assert(seen.has(kind), kind);
  }
});

Deno.test("an old snapshot never changes", () => {
  forAnyHistory((events) => {
    const kept = steps(events).map(({ network }) => [network, JSON.stringify(network)]).toArray();
    for (const [network, pictured] of kept) assert.equal(JSON.stringify(network), pictured);
  });
});

Deno.test("the same event gives the same outcome, and no change means the same snapshot", () => {
  forAnyHistory((events) => {
    for (const { before, event, stamp, network, changes } of steps(events)) {
      const again = apply(before, event, stamp);
      assert.equal(JSON.stringify(again), JSON.stringify({ network, changes }));
      if (changes.length === 0 || event.kind.startsWith("say")) assert.equal(network, before);
    }
  });
});
