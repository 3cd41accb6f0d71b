/** `deno task soak`, which docs/performance.md describes. */
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { executable } from "../../tests/interop/support/executable.ts";
import { percentile } from "../bench/load/percentile.ts";
import { positiveNumber } from "../bench/load/positive_number.ts";
import { runScript } from "../compile.ts";
import { measureCommunity } from "./community.ts";
import { LEAST_USERS, LONGEST_WAIT_MS, measureFairness, type Waits } from "./fairness.ts";
import { fuzz } from "./fuzz.ts";
import { ALLOWED_GROWTH, LEAST_MINUTES_TO_JUDGE, memoryTrend } from "./memory_trend.ts";
import { ROOM_SIZE } from "./move_in.ts";
import { ALLOWED, raid } from "./raid.ts";
import { type Findings, soak } from "./soak.ts";

const FUZZ_FACTOR_PER_MINUTE = 2;

function report({ counts, latencies, memory }: Findings, minutes: number): void {
  console.log("No honest client was dropped, and no message was lost, doubled or reordered.");
  for (const [name, count] of Object.entries(counts)) console.log(`${name}: ${count}`);
  for (const [when, list] of Object.entries(latencies)) {
    const [p50, p99] = [50, 99].map((percent) => percentile(list, percent).toFixed(1));
    const figures = list.length > 0 ? `p50 ${p50} ms, p99 ${p99} ms, of ` : "";
    console.log(`latency ${when}: ${figures}${list.length} messages`);
  }
  if (minutes < LEAST_MINUTES_TO_JUDGE) {
    return console.log(
      `Memory is judged only in runs of ${LEAST_MINUTES_TO_JUDGE} minutes or more.`,
    );
  }
  const trends = [...memory].map(([name, samples]) => ({ name, ...memoryTrend(samples) }));
  for (const { name, thirdQuarter, lastQuarter } of trends) {
    const [third, last] = [thirdQuarter.toFixed(1), lastQuarter.toFixed(1)];
    console.log(`memory of ${name}: ${third} MiB in the third quarter, ${last} MiB in the last`);
  }
  if (trends.every(({ flat }) => flat)) return console.log("Memory is flat.");
  throw new Error(`Memory grew by more than ${ALLOWED_GROWTH * 100}%`);
}

async function checkCommunity(executable: string, accounts: number): Promise<void> {
  const { waits, crowd } = await measureCommunity(executable, accounts, console.error);
  console.log(
    `All ${crowd.size} logins got in, in ${crowd.seconds.toFixed(1)} s. ` +
      `Meanwhile a PING waited up to ${crowd.waitMs.toFixed(0)} ms.`,
  );
  judgeWaits(waits, `${accounts} accounts`);
}

function judgeWaits(waits: Waits, among: string): void {
  const [name, longest] = [...waits].reduce((one, other) => other[1] > one[1] ? other : one);
  const finding = `Among ${among}, a PING waited up to ${longest.toFixed(0)} ms (${name})`;
  if (longest > LONGEST_WAIT_MS) throw new Error(`${finding}, and ${LONGEST_WAIT_MS} are allowed`);
  console.log(`${finding}.`);
}

async function checkRaid(executable: string, bots: number): Promise<void> {
  const { addresses, linesSent, mostSeen, latencies } = await raid(executable, bots, console.error);
  if (addresses < bots) throw new Error(`Only ${addresses} addresses took part in the raid`);
  const [p50, p99] = [percentile(latencies, 50), percentile(latencies, 99)];
  const finding =
    `${bots} bots sent ${linesSent} lines, of which a resident saw at most ${mostSeen}. ` +
    `The residents' latency: p50 ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms`;
  if (mostSeen > ALLOWED.lines || p99 >= ALLOWED.p99Ms) {
    throw new Error(`${finding}. Allowed are ${ALLOWED.lines} lines and ${ALLOWED.p99Ms} ms`);
  }
  console.log(`${finding}.`);
}

await runScript(async () => {
  const { values } = parseArgs({
    args: Deno.args,
    options: {
      "minutes": { type: "string", default: "10" },
      "clients": { type: "string", default: "10000" },
      "users": { type: "string", default: "50000" },
      "only-fairness": { type: "boolean" },
      "only-community": { type: "boolean" },
      "bots": { type: "string", default: "2000" },
      "only-raid": { type: "boolean" },
      "only-network": { type: "boolean" },
      "no-fuzz": { type: "boolean" },
      "executable": { type: "string" },
    },
  });
  const minutes = positiveNumber("minutes", values.minutes, 240);
  const clients = positiveNumber("clients", values.clients, 50_000, true);
  if (clients < 2 * ROOM_SIZE) throw new Error(`--clients takes at least ${2 * ROOM_SIZE}`);
  const users = positiveNumber("users", values.users, 200_000, true);
  if (users < LEAST_USERS) throw new Error(`--users takes at least ${LEAST_USERS}`);
  const bots = positiveNumber("bots", values.bots, 10_000, true);
  if (Deno.build.os !== "linux") throw new Error("The soak needs Linux");
  const path = values.executable ? resolve(values.executable) : await executable();
  const isWhole = !Object.keys(values).some((option) => option.startsWith("only-"));
  if (isWhole || values["only-fairness"]) {
    judgeWaits(await measureFairness(path, users, console.error), `${users} users`);
  }
  if (isWhole || values["only-community"]) await checkCommunity(path, users);
  if (isWhole || values["only-raid"]) await checkRaid(path, bots);
  if (isWhole && !values["no-fuzz"]) {
    await fuzz(Math.ceil(minutes * FUZZ_FACTOR_PER_MINUTE), console.error);
  }
  if (isWhole || values["only-network"]) {
    report(await soak({ executable: path, clients, minutes, tell: console.error }), minutes);
  }
});
