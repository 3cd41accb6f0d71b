import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { constants, deflateSync, inflateSync } from "node:zlib";
import * as fc from "fast-check";
import { compress } from "../../src/net/compress.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { readText, test, writeText } from "./rig.ts";

const UNFINISHED = { finishFlush: constants.Z_SYNC_FLUSH };
const NOTHING = new Uint8Array();

/** Gives `input` and takes writes, `step` bytes at a time. */
function wire(input, step = Infinity) {
  return {
    taken: 0,
    written: [],
    read(buffer) {
      const part = input.subarray(this.taken, this.taken + Math.min(step, buffer.length));
      buffer.set(part);
      this.taken += part.length;
      return Promise.resolve(part.length || null);
    },
    write(bytes) {
      this.written.push(Buffer.from(bytes.subarray(0, step)));
      return Promise.resolve(this.written.at(-1).length);
    },
    close() {},
  };
}

test("all that was sent is read, however it is cut", async () => {
  const cases = [fc.string(), fc.nat(3000), fc.nat(40), fc.integer({ min: 1, max: 200 })];
  await fc.assert(
    fc.asyncProperty(...cases, async (word, times, early, step) => {
      const text = word.repeat(times);
      const packed = deflateSync(text, UNFINISHED);
      const stream = compress(wire(packed.subarray(early), step), packed.subarray(0, early));
      assert(await readText(stream, Infinity) === text);
      stream.close();
    }),
    fuzzRuns(60),
  );
});

test("each write can be inflated by the time it resolves", async () => {
  const below = wire(NOTHING, 1000);
  const stream = compress(below, NOTHING);
  const noise = Array.from({ length: 20_000 }, (_, n) => Math.sin(n)).join();
  let sent = "";
  for (const text of ["PING a\r\n", noise, "PING a\r\n"]) {
    await writeText(stream, text);
    sent += text;
    assert(String(inflateSync(Buffer.concat(below.written), UNFINISHED)) === sent);
  }
  stream.close();
});

test("a bomb is inflated no further than it is read", async () => {
  const bomb = deflateSync(Buffer.alloc(64 << 20), UNFINISHED);
  const below = wire(bomb.subarray(30_000));
  const before = Deno.memoryUsage().external;
  const stream = compress(below, bomb.subarray(0, 30_000));
  assert.equal((await readText(stream, 100_000)).length, 100_000);
  for (let turn = 0; turn < 50; turn++) await new Promise((resume) => setTimeout(resume));
  assert.equal(below.taken, 0);
  assert(Deno.memoryUsage().external - before < 4 << 20);
  stream.close();
});

test("bad data is a clear error", async () => {
  const stream = compress(wire(Buffer.from("ERROR :this is plain text\r\n")), NOTHING);
  await assert.rejects(readText(stream, 1), /^Error: Bad compressed data: \w/);
  stream.close();
});

test("closing ends a read that waits", async () => {
  const stream = compress({ read: () => new Promise(() => {}), close() {} }, NOTHING);
  const read = stream.read(new Uint8Array(1));
  stream.close();
  assert.equal(await read, null);
  await assert.rejects(writeText(stream, "late"));
});
