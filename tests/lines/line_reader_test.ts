import assert from "node:assert/strict";
import * as fc from "fast-check";
import { LineReader, UnendedLineError } from "../../src/net/lines/line_reader.ts";
import { fromOctets, toOctets } from "../../src/protocol/bytes.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";

/** Gives a text in reads of the given sizes, in turn. */
function streamOf(text, sizes = [Infinity]) {
  let rest = toOctets(text);
  let reads = 0;
  return {
    read(buffer) {
      const count = Math.min(rest.length, buffer.length, sizes[reads++ % sizes.length]);
      buffer.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return Promise.resolve(count || null);
    },
  };
}

async function readAll(reader) {
  const all = [];
  for await (const lines of reader) {
    for (let line; (line = lines.shift()) !== undefined;) all.push(line);
  }
  return all;
}

Deno.test("the lines are the same however the bytes arrive", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab \r\n\x80\x9f\xff\0"), maxLength: 60 });
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  const property = fc.asyncProperty(text, sizes, async (bytes, reads) => {
    const expected = bytes.split(/[\r\n]/).slice(0, -1).filter((line) => line);
    assert.deepEqual(await readAll(new LineReader(streamOf(bytes, reads))), expected);
  });
  await fc.assert(property, fuzzRuns(300));
});

Deno.test("of an overlong line only a bounded part is kept, and the next one is whole", async () => {
  const [long, next] = await readAll(new LineReader(streamOf(`${"x".repeat(40_000)}\r\nnext\n`)));
  assert(long.length > 8701 && long.length < 10_000);
  assert.equal(next, "next");
});

Deno.test("bytes with no line end are given up on", async () => {
  await assert.rejects(readAll(new LineReader(streamOf("x".repeat(70_000)))), UnendedLineError);
});

Deno.test("a switch of stream hands over exactly what follows the last line taken", async () => {
  const reader = new LineReader(streamOf("SERVER a\r\nx\x9c\nraw"));
  assert.equal((await reader.next()).value.shift(), "SERVER a");
  reader.switchStream((readAhead) => streamOf(`${fromOctets(readAhead).length} bytes\n`), 64);
  assert.deepEqual(await readAll(reader), ["6 bytes"]);
});
