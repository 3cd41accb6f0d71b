// Run by `deno task simulate [ROUNDS [FIRST_SEED]]`. With TRACE=1 it prints each step and each line.

import assert from "node:assert/strict";
import { loadConfig } from "../../../src/config/load_config.ts";
import { assertWhole } from "../../state/assert_whole.ts";
import { configText } from "../../support/config_text.ts";
import { act } from "./actions.ts";
import { assertAgreement } from "./describe.ts";
import { World } from "./world.ts";

const NAMES = ["a.test", "b.test", "c.test", "d.test"];
const ROUNDS_PER_SEED = 10;
const STEPS_PER_ROUND = 60;
const MINUTE = 60_000;
const SKEWS = [0, 0, 40, -3 * MINUTE, 7 * MINUTE, 365 * 24 * 60 * MINUTE];

/** A linear congruential generator. Drawing from fast-check would cost more than the servers do. */
function seededRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const below = (count) => {
    state = Math.imul(state, 1664525) + 1013904223 >>> 0;
    return Math.floor(state / 2 ** 32 * count);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

function step(world, random) {
  world.time += random.below(3) * random.below(500);
  const server = random.pick(world.servers);
  const wire = random.pick([...world.wires]);
  const lot = random.below(200);
  if (lot < 120) act(server, random);
  else if (lot < 180) wire && world.deliver(wire, 1 + random.below(12));
  else if (lot < 194) world.connect(server, random.pick(world.servers));
  else if (lot < 197) wire && world.split(wire, random.below(10));
  else if (lot < 199) server.skew = random.pick(SKEWS);
  else {
    world.trace?.(`${server.name} restarts`);
    server.restart(random.below(3) > 0);
  }
}

function check(world) {
  world.settle();
  const networks = world.servers.map(({ network }) => network);
  assertAgreement(networks);
  networks.forEach(assertWhole);
  for (const { link } of world.wires) assert.equal(link.sync.awaited.size, 0);
  world.trace?.("All agree");
}

async function readConfig() {
  const path = await Deno.makeTempFile();
  await Deno.writeTextFile(path, configText(6667, "[Options]\nAllowRemoteOper = yes"));
  return (await loadConfig(path).finally(() => Deno.remove(path))).config;
}

/** Throws at the first disagreement, kill or error. Gives how often each conflict came up. */
export async function simulate(rounds, firstSeed = 1, trace = undefined) {
  const config = await readConfig();
  const seen = { splits: 0, lostChannels: 0, keptOut: 0, spareNicks: 0 };
  const count = ({ speech, kind, lost, reason, user }) => {
    // All that is said here is relayed, and keeps its name and its text on every server.
    if (kind === "saidToChannel") {
      assert.deepEqual([speech.relayedName, speech.text], ["al/x", "hi"]);
    }
    if (kind === "split") seen.splits++;
    else if (kind === "reincarnated" && lost) seen.lostChannels++;
    else if (kind === "kicked" && reason.includes("older channel")) seen.keptOut++;
    else if (kind === "renamed" && user.nick.includes("_")) seen.spareNicks++;
  };
  for (let seed = firstSeed; seed < firstSeed + rounds / ROUNDS_PER_SEED; seed++) {
    const random = seededRandom(seed);
    const world = new World(NAMES, config, count, trace);
    try {
      for (let round = 0; round < ROUNDS_PER_SEED; round++) {
        for (let steps = 0; steps < STEPS_PER_ROUND; steps++) step(world, random);
        // Before any rejoin, since a new burst would hide a disagreement.
        check(world);
      }
      for (const server of world.servers) {
        world.connect(world.servers[0], server);
        check(world);
      }
      assert.equal(world.servers[0].network.servers.size, NAMES.length);
    } catch (cause) {
      throw new Error(`To see this again: TRACE=1 deno task simulate ${ROUNDS_PER_SEED} ${seed}`, {
        cause,
      });
    }
  }
  return seen;
}

if (import.meta.main) {
  const [rounds = 10_000, firstSeed] = Deno.args.map(Number);
  const seen = await simulate(rounds, firstSeed, Deno.env.get("TRACE") ? console.log : undefined);
  console.log(`${rounds} rounds without a disagreement or a kill. The servers saw`, seen);
}
