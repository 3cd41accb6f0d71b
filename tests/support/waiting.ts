import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

/** Asks again and again, for what no line announces. */
export async function eventually(check) {
  for (const deadline = Date.now() + 30_000;; await sleep(20)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Unlike `eventually`, it fails at the first exception. */
export async function until(condition) {
  for (const deadline = Date.now() + 30_000; !await condition(); await sleep(20)) {
    assert(Date.now() <= deadline, `never true: ${condition}`);
  }
}
