import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fromText, toText, truncate } from "../../src/protocol/bytes.ts";
import { foldCase, upperCase } from "../../src/protocol/fold_case.ts";
import { formatMessage } from "../../src/protocol/format_message.ts";
import { pack } from "../../src/protocol/lists.ts";
import { completeMask, matchesMask } from "../../src/protocol/masks.ts";
import { formatModeChanges, parseChannelModes } from "../../src/protocol/mode_changes.ts";
import { fitsLimits, parseMessage } from "../../src/protocol/parse_message.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";

const seeded = fuzzRuns(500);
const bytesOf = (alphabet, maxLength = 20) =>
  fc.string({ unit: fc.constantFrom(...alphabet), maxLength });
const awkward = bytesOf("ab :;=\\@*\xe9\xff\x01");

Deno.test("a line parses into tags, source, command and parameters", () => {
  assert.deepEqual(parseMessage("@a=1\\s2\\:;b;a=3\\ :n!u@h  CMD  x:y  :z  :z "), {
    tags: new Map([["a", "3"], ["b", ""]]),
    source: "n!u@h",
    command: "CMD",
    params: ["x:y", "z  :z "],
  });
  assert.deepEqual(parseMessage("CMD :").params, [""]);
  assert.equal(parseMessage("@__proto__=x CMD").tags.get("__proto__"), "x");
  for (const line of ["", "  ", ":source", "@tags :source "]) {
    assert.equal(parseMessage(line), undefined);
  }
});

Deno.test("tags and the last parameter come back as they were written", () => {
  const tags = fc.dictionary(fc.stringMatching(/^\+?[a-z]{1,5}$/), awkward, { minKeys: 1 });
  const property = fc.property(tags, awkward, fc.boolean(), (given, text, bare) => {
    const message = { tags: new Map(Object.entries(given)), source: "s", command: "C" };
    const parsed = parseMessage(formatMessage({ ...message, params: ["t", text], bare }));
    assert.deepEqual(parsed, { ...message, params: ["t", text] });
  });
  fc.assert(property, seeded);
});

Deno.test("no parameter can shift the ones after it", () => {
  const property = fc.property(fc.array(awkward, { maxLength: 15 }), (params) => {
    const parsed = parseMessage(formatMessage({ command: "C", params }));
    assert.equal(parsed.params.length, params.length);
    assert.equal(parsed.params.at(-1), params.at(-1));
  });
  fc.assert(property, seeded);
});

Deno.test("a line that is too long is cut to 510 bytes, not counting its tags", () => {
  const tags = new Map([["a", "b"]]);
  const line = formatMessage({ tags, command: "C", params: ["x".repeat(600)] });
  assert.equal(line, `@a=b C :${"x".repeat(507)}`);
  assert(fitsLimits(line, 3, 510));
  assert(!fitsLimits(line, 2, 510));
  assert(!fitsLimits(line, 3, 509));
});

Deno.test("a cut never splits a UTF-8 character, and takes no more than it must", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "€", "😃") });
  const property = fc.property(text, fc.nat(30), (whole, limit) => {
    const cut = truncate(fromText(whole), limit);
    assert(whole.startsWith(toText(cut)));
    assert(cut.length <= limit && cut.length >= Math.min(limit - 3, fromText(whole).length));
  });
  fc.assert(property, seeded);
  assert.equal(truncate("ab\xa9\xa9\xa9", 4), "ab\xa9\xa9");
});

Deno.test("case changes ASCII letters only", () => {
  assert.equal(foldCase("AZ[]\xc3\x84"), "az[]\xc3\x84");
  assert.equal(upperCase("az\xff\xb5\xdf"), "AZ\xff\xb5\xdf");
});

Deno.test("masks match as the equivalent regular expression does", () => {
  const property = fc.property(bytesOf("aAb*?[", 8), bytesOf("aBb[*", 8), (mask, text) => {
    const source = [...mask].map((c) => c === "*" ? ".*" : c === "?" ? "." : RegExp.escape(c));
    assert.equal(matchesMask(mask, text), new RegExp(`^${source.join("")}$`, "i").test(text));
  });
  fc.assert(property, fuzzRuns(5000));
});

Deno.test("a mask that would make a backtracking matcher explode is answered", () => {
  assert(!matchesMask(`${"*a".repeat(200)}b`, "a".repeat(500)));
});

Deno.test("a partial mask is completed", () => {
  assert.deepEqual(["n", "n!u", "!u@h", "n!u@h"].map(completeMask), [
    "n!*@*",
    "n!u@*",
    "*!u@h",
    "n!u@h",
  ]);
});

Deno.test("channel modes take their parameters in order", () => {
  const changes = parseChannelModes(["+ol-lk", "al", "5", "old", "+b", "x", "surplus"]);
  assert.deepEqual(formatModeChanges(changes), ["+ol-lk+b", "al", "5", "old", "x"]);
});

Deno.test("packing loses nothing and overfills nothing", () => {
  const words = fc.array(fc.stringMatching(/^[a-z]{1,9}$/));
  const property = fc.property(words, fc.integer({ min: 9, max: 40 }), (items, room) => {
    const lines = [...pack(items, room)];
    assert.deepEqual(lines.flatMap((line) => line.split(" ")), items);
    assert(lines.every((line) => line.length <= room));
  });
  fc.assert(property, seeded);
});
