import type { Fleet } from "./fleet.ts";
import type { LoadClient } from "./load_client.ts";

const PROBE_MS = 5;

/** Sends one PING after another until `work` ends, and gives how long each waited, in ms. */
export async function probeDuring(
  fleet: Fleet,
  client: LoadClient,
  work: Promise<unknown>,
): Promise<number[]> {
  const waits = [];
  let working = true;
  work.catch((error) => fleet.fail(error)).finally(() => working = false);
  while (working) {
    const start = performance.now();
    await client.ask("PING :probe", / PONG /);
    waits.push(performance.now() - start);
    await fleet.pause(PROBE_MS);
  }
  return waits;
}
