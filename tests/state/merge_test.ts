import assert from "node:assert/strict";
import * as fc from "fast-check";
import { apply } from "../../src/state/apply.ts";
import { createNetwork } from "../../src/state/network.ts";
import { MARKERS } from "../../src/state/removal.ts";
import { versionAt } from "../../src/state/version.ts";
import { describe } from "../link/simulation/describe.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { assertWhole } from "./assert_whole.ts";

const applyAll = (events, network = createNetwork("irc.test", ""), time = 1000) =>
  events.reduce(
    (it, event) => apply(it, { by: 1, ...event }, { time, id: "here" }).network,
    network,
  );

const WITH_MEMBER = applyAll([
  {
    kind: "introduce",
    user: { id: 2, server: 1, nick: "al", username: "u", host: "h", realname: "" },
  },
  { kind: "join", user: 2, name: "#c", ranks: "o" },
]);

const add = fc.boolean();
const setting = fc.tuple(
  add,
  fc.constantFrom("m ", "i ", "k one", "k two", "l 5", "b x", "b X", "b y", "topic a", "topic b"),
)
  .map(([add, text]) => ({
    add,
    name: text.split(" ")[0],
    value: text.split(" ")[1],
    setter: "s",
    time: 0,
  }));
const event = fc.oneof(
  fc.record({
    kind: fc.constant("mergeChannel"),
    created: fc.constantFrom(1, 2, 2000),
    settings: fc.array(setting, { maxLength: 3 }),
    ranks: fc.array(fc.record({ user: fc.constant(2), rank: fc.constantFrom("o", "v"), add }), {
      maxLength: 2,
    }),
  }),
  fc.record({ kind: fc.constantFrom("ban", "mergeRemoval"), mask: fc.constantFrom("x", "y") }),
);

/** Gives the events ascending versions, as servers would. */
function versioned(events) {
  let count = 0;
  const next = (fields) => ({ ...fields, version: versionAt(++count, 0, "peer.test") });
  return events.map(({ kind, mask, created, settings, ranks }) => {
    if (kind === "ban") return { kind, ban: next({ scope: "G", mask, reason: `${count}` }) };
    if (mask) return { kind, removal: next({ kind: "gline", subject: mask, details: [] }) };
    const news = {
      settings: settings.map(next),
      ranks: ranks.map(next),
      entrants: [],
      whole: false,
    };
    return { kind, name: "#c", created, incarnation: `at${created}`, ...news };
  });
}

Deno.test("merges give the same state in any order, and when repeated", () => {
  const orders = fc.array(event, { minLength: 2, maxLength: 20 }).map(versioned).chain((events) =>
    fc.tuple(
      fc.constant(events),
      fc.shuffledSubarray([...events, ...events], { minLength: 2 * events.length }),
    )
  );
  fc.assert(
    fc.property(orders, (both) => {
      const [one, other] = both.map((events) => applyAll(events, WITH_MEMBER));
      assertWhole(other);
      assert.deepEqual(describe(one), describe(other));
    }),
    fuzzRuns(200),
  );
});

Deno.test("markers are bounded in number and in time", () => {
  const bans = Array.from(
    { length: MARKERS.perChannel + 5 },
    (_, index) => [true, false].map((add) => ({ add, mode: "b", param: `m${index}` })),
  ).flat();
  const redactions = Array.from(
    { length: MARKERS.perKind + 5 },
    (_, index) => ({ kind: "redact", by: 2, redaction: { target: "#c", msgid: `m${index}` } }),
  );
  const full = applyAll(
    [{ kind: "channelModes", channel: "#c", changes: bans }, ...redactions],
    WITH_MEMBER,
  );
  const markers = (
    { channels, removals },
  ) => [channels.get("#c").settings.length, removals.message.size];
  const sweep = [{ kind: "forgetMarkers" }, { kind: "forgetMarkers", channel: "#c" }];
  const after = (ms) => applyAll(sweep, full, 1000 + ms);
  assert.deepEqual(markers(after(MARKERS.lifetimeMs)), [MARKERS.perChannel, MARKERS.perKind]);
  assert.deepEqual(markers(after(MARKERS.lifetimeMs + 1)), [0, 0]);
});
