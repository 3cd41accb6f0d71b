import assert from "node:assert/strict";
import { COMMANDS } from "../../src/daemon/features.ts";
import { CAPABILITIES } from "../../src/protocol/capabilities.ts";
import { LIMITS } from "../../src/protocol/limits.ts";
import { pack } from "../../src/protocol/lists.ts";
import { fitsLimits, parseMessage } from "../../src/protocol/parse_message.ts";
import { QUICK_HASH, withAccounts } from "../accounts/support.ts";
import { assertWhole } from "../state/assert_whole.ts";
import { fits } from "../support/client.ts";
import { freePort } from "../support/config_text.ts";
import { linkPeer, ScriptedPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";

/** An operator's DIE and RESTART would end the test, and CONNECT dials what it is given. */
export const HARMLESS_COMMANDS = [...COMMANDS.keys()]
  .filter((name) => !["CONNECT", "DIE", "RESTART"].includes(name));

const ALL_CAPABILITIES = Object.keys(CAPABILITIES).filter((name) => name !== "sts");

/** The lines that ask for every capability. Their names don't fit into one. */
export const REQUEST_ALL = Array.from(pack(ALL_CAPABILITIES, 400), (names) => `CAP REQ :${names}`);

/** A server with every feature on, which accepts `one.test` and `two.test` and dials nobody. */
export function startStage(extra = "", options = {}) {
  const features = "RegisterBeforeConnect = yes\nMultiClient = yes\nAlwaysOn = opt-in\n" +
    "OfflineMessages = yes\n[History]\nEnabled = yes\nReplayOnJoin = 3\n" +
    "[Options]\nCloakHostModeX = %x.cloak\nWebircPassword = gate\nOperCanUseMode = yes\n";
  const links = serverBlock("one.test") + serverBlock("two.test");
  const settings = (folder) =>
    `[Push]\nEnabled = yes\n[Web]\nPorts = ${freePort()}\n[Uploads]\nFolder = ${folder}/uploads\n` +
    withAccounts(features + links + extra)(folder);
  return startServer(settings, { ...QUICK_HASH, ...options });
}

/** Links `one.test`, with the user `far` in #c, and behind it `leaf.test` with the operator `deep`. */
export async function linkFirstPeer(server, options = { capab: "ENCAP TAGS" }) {
  const peer = await linkPeer(server.port, "one.test", options);
  await peer.does(
    "SERVER leaf.test 2 2 :Leaf",
    "NICK far 1 ~far far.example 1 + :Far",
    ":leaf.test NICK deep 2 ~deep deep.example 2 +o :Deep",
    "NJOIN #c :@far",
  );
  return peer;
}

/**
 * Sends lines, and gives all that came until they had been run. Undefined where the server has
 * hung up. A mistaken CAP marks the end, as it is answered before registration too.
 */
export async function play(client, ...lines) {
  const isPeer = client instanceof ScriptedPeer;
  await client.send(...lines, isPeer ? "PING played" : "CAP played").catch(() => {});
  const heard = [];
  for (let line; (line = await client.next()) !== undefined;) {
    assertWellFormed(line);
    if (fits(isPeer ? "PONG * :played" : "410 * played *", line)) return heard;
    heard.push(line);
  }
  return undefined;
}

function assertWellFormed(line) {
  assert(fitsLimits(line, LIMITS.tags, LIMITS.line), `too long: ${line}`);
  assert.doesNotMatch(line, /[\0\r\n]|\[object |\bundefined\b|\bNaN\b/);
  assert.match(parseMessage(line).command, /^([A-Z]+|\d{3})$/, line);
}

/** A fault that a guard has caught is a failure too. */
export function assertSound({ daemon, faults }) {
  if (faults.length) throw faults[0];
  assertWhole(daemon.live.network());
}

/** Once everyone has hung up, nothing of them may be left. */
export function assertDeserted(server) {
  return eventually(() => {
    const { sessions, live } = server.daemon;
    const { users, servers } = live.network();
    assert.deepEqual([sessions.all.size, sessions.byUser.size, users.size], [0, 0, 0]);
    assert.deepEqual([servers.size, sessions.countFrom("127.0.0.1")], [1, 0]);
  }).then(() => assertSound(server));
}
