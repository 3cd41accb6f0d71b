import assert from "node:assert/strict";
import * as fc from "fast-check";
import { createLog } from "../../src/log/create_log.ts";
import { FORMATS } from "../../src/log/formats.ts";
import { streamSink } from "../../src/log/stream_sink.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";

const TIME = new Date("2030-01-02T03:04:05.006Z");
const DANGEROUS = ["\n", "\r", "\0", "\x1b", "\x7f", "\x85", "\x9b", "\u2028", "\u2029", "\u202e"];

Deno.test("each format has its layout", () => {
  assert.equal(FORMATS.text("warn", "é\n", TIME), "2030-01-02T03:04:05.006Z warn é\\u000a");
  assert.equal(FORMATS.journal("warn", "é\x1b[2J", TIME), "<4>é\\u001b[2J");
  assert.equal(
    FORMATS.json("info", 'a "b"', TIME),
    '{"time":"2030-01-02T03:04:05.006Z","level":"info","message":"a \\"b\\""}',
  );
});

Deno.test("no text starts a line or reaches a terminal, and JSON gives it back", () => {
  const unit = fc.constantFrom(...DANGEROUS, "\\", '"', "u", "😀", "%");
  const property = fc.property(fc.string({ unit }), (message) => {
    for (const format of Object.values(FORMATS)) {
      const line = format("info", message, TIME);
      assert.deepEqual(DANGEROUS.filter((character) => line.includes(character)), []);
    }
    assert.equal(JSON.parse(FORMATS.json("info", message, TIME)).message, message);
  });
  fc.assert(property, fuzzRuns(500));
});

Deno.test("debug messages are written only while debugging", () => {
  const seen = [];
  const log = createLog([(level, message) => seen.push(`${level} ${message}`)], false);
  log.debug("hidden");
  log.info("plain");
  log.debugging = true;
  log.debug("shown");
  assert.deepEqual(seen, ["info plain", "debug shown"]);
});

Deno.test("a line survives partial writes, and the caller survives a broken stream", () => {
  const written = [];
  const writeSync = (bytes) => {
    if (written.at(-1) === 10) throw new Deno.errors.BrokenPipe();
    written.push(bytes[0]);
    return 1;
  };
  const sink = streamSink({ writeSync }, FORMATS.journal);
  sink("error", "whole");
  sink("error", "lost");
  assert.equal(String.fromCharCode(...written), "<3>whole\n");
});
