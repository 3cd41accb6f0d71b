import assert from "node:assert/strict";
import { JobQueue } from "../../src/protocol/job_queue.ts";

Deno.test("jobs wait their turn, a full queue takes none, and a failure frees its place", async () => {
  const queue = new JobQueue(1, 2);
  const first = Promise.withResolvers();
  const started = [];
  const failing = queue.tryRun(() => first.promise);
  const others = ["a", "b", "c"].map((name) => queue.tryRun(() => started.push(name)));
  assert.equal(others[2], undefined);
  assert.deepEqual(started, []);

  first.reject(new Error("failed"));
  await assert.rejects(failing, /failed/);
  await Promise.all(others);
  await queue.tryRun(() => started.push("d"));
  assert.deepEqual(started, ["a", "b", "d"]);
});
