import assert from "node:assert/strict";
import * as fc from "fast-check";
import { sourcePaths } from "../../scripts/compile.ts";
import { recheckLogins } from "../../src/commands/accounts/recheck_logins.ts";
import { FEATURES } from "../../src/daemon/features.ts";
import { CONVERGE_COMMANDS } from "../../src/link/converge/table.ts";
import { SUBCOMMANDS } from "../../src/link/encap/subcommands.ts";
import { LINK_COMMANDS } from "../../src/link/table.ts";
import { MECHANISMS, SASL } from "../../src/protocol/relayed_sasl.ts";
import * as SERVICES_ENCAP from "../../src/protocol/services_encap.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { linkPeer } from "../support/scripted_peer.ts";
import { CLIENT_SHAPES, CONVERGE_SHAPES, LINK_SHAPES, SHARED_SHAPES } from "./shapes.ts";
import {
  assertDeserted,
  assertSound,
  HARMLESS_COMMANDS,
  linkFirstPeer,
  play,
  REQUEST_ALL,
  startStage,
} from "./stage.ts";
import { anyCommandLine, anyTags } from "./words.ts";

const clientLine = fc.tuple(
  anyTags(["label=x", "batch=b", "draft/multiline-concat", "+typing=active", "+a=\\", "+b=\xff"]),
  fc.constantFrom(...Array(30).fill(""), ":al ", ":nobody!x ", ": "),
  anyCommandLine([...SHARED_SHAPES, ...CLIENT_SHAPES], HARMLESS_COMMANDS),
);

const linkLine = fc.tuple(
  anyTags([
    ...["msgid=x;time=2030-01-31T12:00:00.000Z", "msgid=y;time=+275760-09-13T00:00:00.000Z"],
    ...["denircd/line=more", "denircd/line=last", "denircd/least=o", "denircd/mask", "+a=b"],
    ...["denircd/relayed=x/y", "denircd/relayed=a\\sb"],
    ...["denircd/id=7", "denircd/victim=2", "denircd/victim=x", "denircd/server=leaf.test"],
  ]),
  fc.constantFrom("", "", "", ":far ", ":far ", ":deep ", ":leaf.test ", ":new ", ":al ", ":! "),
  anyCommandLine([...SHARED_SHAPES, ...LINK_SHAPES], [
    ...LINK_COMMANDS.keys(),
    ...HARMLESS_COMMANDS,
  ]),
);

const VERSIONED = "denircd/version=0zzzzzzzzz000one.test";

const convergeLine = fc.tuple(
  fc.constantFrom("", ...Array(9).fill(`@${VERSIONED};denircd/setter=5,far `)),
  anyCommandLine(CONVERGE_SHAPES, [...CONVERGE_COMMANDS.keys()]),
);

/** How each part enters, and enters again after the server has hung up on it. */
const CAST = {
  al: (server) => enter(server, "al", ...REQUEST_ALL, "CAP END"),
  bo: (server) => enter(server, "bo"),
  op: (server) => enter(server, "op", "OPER root secret"),
  stranger: (server) => server.connect(),
  one: (server) => linkFirstPeer(server),
  two: (server) => linkPeer(server.port, "two.test", { pass: "0210 old|1" }),
};

async function enter(server, nick, ...lines) {
  const client = await server.connect();
  await play(client, `NICK ${nick}`, `USER ${nick} 0 * :Real`, ...lines, "JOIN #c");
  return client;
}

async function linkConverging(server) {
  const peer = await linkPeer(server.port, "one.test", { capab: "ENCAP TAGS CONVERGE" });
  await play(peer, `@denircd/id=7;${VERSIONED} NICK far 1 ~far far.example 1 + :Far`);
  return peer;
}

async function perform(steps, heard, cast = CAST) {
  await using server = await startStage();
  const actors = new Map();
  try {
    for (const [part, make] of Object.entries(cast)) actors.set(part, await make(server));
    for (const [part, pieces] of steps) {
      const lines = await play(actors.get(part), pieces.join(""));
      assertSound(server);
      for (const line of lines ?? []) heard.add(/^(?:@\S+ )?(?::\S+ )?(\S+)/.exec(line)[1]);
      if (lines) continue;
      await actors.get(part).close();
      actors.set(part, await cast[part](server));
    }
  } finally {
    await Promise.all(actors.values().map((actor) => actor.close()));
  }
  // An always-on user rightly stays, until its account goes.
  const { accounts } = server.daemon;
  for (const { id } of await accounts.list()) await accounts.remove(id);
  await recheckLogins(server.daemon);
  await assertDeserted(server);
}

const ofClients = fc.tuple(fc.constantFrom("al", "al", "bo", "op", "stranger"), clientLine);
const ofLinks = fc.tuple(fc.constantFrom("one", "one", "one", "two"), linkLine);

for (const [who, main, other] of [["clients", ofClients, ofLinks], ["links", ofLinks, ofClients]]) {
  Deno.test(`no lines of ${who} cause a fault, a malformed line or a leftover`, async () => {
    const step = fc.oneof({ weight: 6, arbitrary: main }, other);
    const steps = fc.array(step, { maxLength: 500, size: "max" });
    const heard = new Set();
    await fc.assert(fc.asyncProperty(steps, (it) => perform(it, heard)), fuzzRuns(8));
    // The lines must really get past the checks, and not just be refused.
    assert(heard.size > 40, [...heard].join());
  });
}

Deno.test("no lines of CONVERGE cause a fault, a malformed line or a leftover", async () => {
  const ofPeer = fc.tuple(fc.constant("one"), convergeLine);
  const step = fc.oneof({ weight: 6, arbitrary: ofPeer }, ofClients);
  const steps = fc.array(step, { minLength: 100, maxLength: 200, size: "max" });
  const [heard, cast] = [new Set(), { ...CAST, one: linkConverging }];
  await fc.assert(fc.asyncProperty(steps, (it) => perform(it, heard, cast)), fuzzRuns(4));
  assert(heard.has("SYNCED") && heard.has("CHANNEL"), [...heard].join());
});

/** A feature takes its ENCAP lines from the changes, so no table has them. Its source names them. */
function featuresSubcommands() {
  return sourcePaths().filter((path) => path.endsWith(".ts")).flatMap((path) =>
    /^const SUBCOMMAND = "(\w+)";$/m.exec(Deno.readTextFileSync(path))?.[1] ?? []
  );
}

Deno.test("each command of a client, a service, a link, ENCAP and CONVERGE has a shape", () => {
  const covers = (slots, words) =>
    words.every((word, at) => word === "*" || slots[at]?.split("|").includes(word));
  const lacking = (shapes, names) =>
    names.filter((name) => !shapes.some((shape) => covers(shape.split(" "), name.split(" "))));
  const ofServices = FEATURES.flatMap(({ serviceCommands = [] }) => serviceCommands)
    .map(({ service, name }) => `${service[0]}S ${name}`);
  const ofFeatures = featuresSubcommands();
  assert(ofFeatures.includes("STORE"));
  const encapsulated = [
    ...SUBCOMMANDS.keys(),
    ...ofFeatures,
    MECHANISMS,
    SASL,
    ...Object.values(SERVICES_ENCAP),
  ]
    .map((name) => `ENCAP * ${name}`);
  assert.deepEqual([
    ...lacking([...SHARED_SHAPES, ...CLIENT_SHAPES], [...HARMLESS_COMMANDS, ...ofServices]),
    ...lacking([...SHARED_SHAPES, ...LINK_SHAPES], [...LINK_COMMANDS.keys(), ...encapsulated]),
    ...lacking(CONVERGE_SHAPES, [...CONVERGE_COMMANDS.keys()]),
  ], []);
});
