import assert from "node:assert/strict";
import { setImmediate as nextTurn } from "node:timers/promises";
import * as fc from "fast-check";
import { Arena } from "../../src/net/lines/arena.ts";
import { SendQueue } from "../../src/net/lines/send_queue.ts";
import { fromOctets } from "../../src/protocol/bytes.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";

/** Takes at most `most` bytes in a write, and finishes it `turns` turns later. */
function slowStream(most = Infinity, turns = 0) {
  const writes = [];
  return {
    writes,
    async write(bytes) {
      for (let turn = 0; turn < turns; turn++) await nextTurn();
      writes.push(fromOctets(bytes.subarray(0, most)));
      return writes.at(-1).length;
    },
  };
}

Deno.test("all that a turn adds goes out in one write", async () => {
  const stream = slowStream();
  const queue = new SendQueue(stream);
  const arena = new Arena();
  queue.push(arena.encode(["a"]));
  arena.encode(["for someone else"]);
  queue.pushLine("b");
  queue.push(arena.encode(["c", "d"]));
  await queue.drained();
  assert.deepEqual(stream.writes, ["a\r\nb\r\nc\r\nd\r\n"]);
});

Deno.test("nothing is lost or reordered by partial and late writes", async () => {
  const lines = fc.array(fc.tuple(fc.nat(3000), fc.boolean(), fc.boolean()), { maxLength: 60 });
  const stream = fc.tuple(fc.integer({ min: 200, max: 9000 }), fc.nat(2));
  const property = fc.asyncProperty(lines, stream, async (steps, [most, turns]) => {
    const queue = new SendQueue(slowStream(most, turns));
    const arena = new Arena();
    let expected = "";
    for (const [index, [length, shared, endsTurn]] of steps.entries()) {
      const line = `${index}`.padEnd(length, "\xe9");
      if (shared) queue.push(arena.encode([line]));
      else queue.pushLine(line);
      expected += `${line}\r\n`;
      if (endsTurn) await nextTurn();
    }
    await queue.drained();
    assert.equal(queue.stream.writes.join(""), expected);
  });
  await fc.assert(property, fuzzRuns(100));
});

Deno.test("memory that is used again spoils nothing that still waits", async () => {
  const stream = slowStream(700, 2);
  stream.writeNow = (bytes) => stream.writes.push(fromOctets(bytes.subarray(0, 3))) && 3;
  const queues = [new SendQueue(stream), new SendQueue(slowStream(900, 3))];
  const eager = new SendQueue({ writeNow: (bytes) => bytes.length });
  const arena = new Arena();
  let expected = "";
  for (let turn = 0; turn < 40; turn++) {
    const line = `${turn}`.repeat(300);
    const span = arena.encode([line]);
    // The slow stream without `writeNow` borrows the chunk, so in most turns it is left out.
    for (const queue of turn % 5 ? [queues[0]] : queues) queue.push(span);
    eager.pushLine("x".repeat(2000));
    expected += `${line}\r\n`;
    await nextTurn();
  }
  await Promise.all(queues.map((queue) => queue.drained()));
  const everyFifth = expected.split(/(?<=\n)/).filter((_, turn) => turn % 5 === 0).join("");
  assert.deepEqual(queues.map((queue) => queue.stream.writes.join("")), [expected, everyFifth]);
});

Deno.test("whoever asked is answered before the audience", async () => {
  const order = [];
  const queueOf = (name) =>
    new SendQueue({ writeNow: (bytes) => order.push(name) && bytes.length });
  const [member, asker] = [queueOf("member"), queueOf("asker")];
  const span = new Arena().encode(["JOIN"]);
  member.push(span);
  asker.push(span);
  asker.pushLine("366");
  await member.drained();
  assert.deepEqual(order, ["asker", "member"]);
});

Deno.test("large flushes in a row lose and reorder nothing", async () => {
  const queues = Array.from({ length: 300 }, () => new SendQueue(slowStream()));
  const arena = new Arena();
  for (const line of ["one", "two", "three"]) {
    const span = arena.encode([line]);
    for (const queue of queues) queue.push(span);
    await nextTurn();
  }
  for (const queue of queues) {
    await queue.drained();
    assert.equal(queue.stream.writes.join(""), "one\r\ntwo\r\nthree\r\n");
  }
});

Deno.test("while a large audience waits, an answer goes out with all that came before it", async () => {
  const eager = () => {
    const writes = [];
    return new SendQueue({
      writes,
      writeNow: (bytes) => writes.push(fromOctets(bytes)) && bytes.length,
    });
  };
  const [asker, ...members] = Array.from({ length: 300 }, eager);
  // A slow write makes the first flush long enough to be followed by the longest rest.
  const slow = new SendQueue({
    writeNow: (bytes) =>
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30) && bytes.length,
  });
  const arena = new Arena();
  const sendToAll = (line, queues) => {
    const span = arena.encode([line]);
    for (const queue of queues) queue.push(span);
  };
  for (let n = 0; n < 3; n++) sendToAll("one", [asker, ...members, slow]);
  await slow.drained();
  sendToAll("two", [asker, ...members]);
  await nextTurn();
  asker.pushLine("PONG");
  await asker.drained();
  sendToAll("three", [asker, ...members]);
  await Promise.all([asker, ...members].map((queue) => queue.drained()));
  assert.equal(asker.stream.writes.join(""), "one\r\n".repeat(3) + "two\r\nPONG\r\nthree\r\n");
  for (const { stream } of members) {
    assert.equal(stream.writes.join(""), "one\r\n".repeat(3) + "two\r\nthree\r\n");
  }
});

Deno.test("a line can't hold a line end or a NUL", async () => {
  const queue = new SendQueue(slowStream());
  queue.pushLine("a\r\nb\0c\u010ad");
  await queue.drained();
  assert.deepEqual(queue.stream.writes, ["a  b c d\r\n"]);
});

Deno.test("a queue that overflows fails once, and never inside a push", async () => {
  const queue = new SendQueue({ write: () => new Promise(() => {}) });
  const failures = [];
  queue.limit = 100;
  queue.onFailure = (reason) => failures.push(reason);
  queue.pushLine("stalls");
  await nextTurn();
  queue.pushLine("x".repeat(200));
  await nextTurn();
  queue.pushLine("behind more than the limit");
  assert.deepEqual(failures, []);
  await queue.drained();
  queue.pushLine("more");
  await nextTurn();
  assert.deepEqual(failures, ["Write buffer space exhausted"]);
});

Deno.test("output that a stalled socket refuses counts against the limit", async () => {
  let accepts = 1;
  const queue = new SendQueue({
    writeNow: (bytes) => accepts-- > 0 ? bytes.length : 0,
    write: () => new Promise(() => {}),
  });
  const failures = [];
  queue.limit = 100;
  queue.onFailure = (reason) => failures.push(reason);
  for (const line of ["stalls", "x".repeat(200), "behind more than the limit"]) {
    assert.deepEqual(failures, []);
    queue.pushLine(line);
    await nextTurn();
  }
  assert.deepEqual(failures, ["Write buffer space exhausted"]);
});
