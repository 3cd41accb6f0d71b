// What one client can cost the others. Times are checked from below, or against the patience of
// the test client where the fault would take minutes.

import assert from "node:assert/strict";
import { BUSY_LINK_BYTES } from "../../src/commands/linking/answer_remote.ts";
import { LIMITS } from "../../src/protocol/limits.ts";
import { FREE_CHANNELS } from "../../src/sessions/throttle.ts";
import { startHub } from "../link/network.ts";
import { fits } from "../support/client.ts";
import { largeBurst } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { assertDeserted } from "./stage.ts";
import { deafClient, deafPeer, numbered } from "./support.ts";

const THROTTLED = "[Limits]\nMaxPenaltyTime = -1\n";
const count = (lines, pattern) => lines.filter((line) => fits(pattern, line)).length;

Deno.test("a user invited fifty times in a burst stays, while the sender is slowed", async () => {
  await using server = await startServer(THROTTLED);
  const [sender, guest] = await server.users("sender", "guest");
  const invitations = numbered("INVITE guest #c", 50);
  const start = Date.now();
  await sender.send(...invitations);
  const heard = await guest.until("INVITE guest #c2");
  assert(Date.now() - start >= 1900);
  await server.reload();
  heard.push(...await guest.until("INVITE guest #c49"));
  assert.deepEqual(heard.map((line) => line.replace(/^\S+ /, "")), invitations);
  await guest.does("ISON sender").gets("303 guest :sender");
});

Deno.test("MaxPenaltyTime caps a whole line, however many refusals it draws", async () => {
  await using server = await startServer("[Limits]\nMaxPenaltyTime = 1");
  const al = await server.user("al");
  assert.equal(count(await al.does(`PART ${numbered("#", 120)}`), "403 *"), 120);
});

Deno.test("each further target counts as a command, even where nothing answers", async () => {
  await using server = await startServer(`${THROTTLED}MaxJoins = 0`);
  const lines = [
    `NOTICE ${numbered("nobody@", 14)} :hi`,
    `JOIN ${numbered("#", FREE_CHANNELS + 14)}`,
  ];
  await Promise.all(lines.map(async (line, index) => {
    const start = Date.now();
    await (await server.user(`user${index}`)).does(line);
    assert(Date.now() - start >= 1500, line);
  }));
});

Deno.test("reconnecting escapes no delay, and the delay is no part of the time to register", async () => {
  await using server = await startServer(`${THROTTLED}MaxConnectionsIP = 5\nPongTimeout = 5`);
  const guesser = await server.user("guesser");
  const start = Date.now();
  await guesser.does("OPER root wrong").gets("464 *");
  await guesser.close();
  await assertDeserted(server);
  await server.user("again");
  assert(Date.now() - start >= 9900);
});

Deno.test("a LIST with too many terms says so, and uses the first", async () => {
  await using server = await startServer("[Limits]\nMaxJoins = 0");
  const channels = numbered("#c", LIMITS.listTerms + 1);
  const [al] = await server.joined(channels, "al");
  await al.does(`LIST ${channels}`).gets(`407 al ${channels.at(-1)} :*`);
  assert.equal(count(await al.drain(), "322 *"), LIMITS.listTerms);
});

Deno.test("a channel that a list repeats counts once, with its first key", async () => {
  await using server = await startServer("[Channel]\nName = #k\nModes = +k right");
  const al = await server.user("al");
  await al.does("JOIN #k,#K,#k wrong,right,right").gets("475 al #k *");
  await al.does("NAMES #k,#K,#k").gets("366 al #k *");
  await al.does("JOIN ,#k,#k wrong,right").gets("JOIN :#k");
});

Deno.test("a flooder who has hung up is not served to the end of its lines", async () => {
  await using server = await startServer(`${THROTTLED}PingTimeout = 5`);
  const flooder = await server.user("flooder");
  await flooder.send(...Array(3000).fill("PONG x"));
  await flooder.close();
  const watcher = await server.user("watcher");
  await watcher.does("MONITOR + flooder").until("731 watcher :flooder");
});

Deno.test("a JOIN of many large channels waits for its reader", async () => {
  await using server = await startHub("[Limits]\nMaxJoins = 0");
  const peer = await server.link("one.test");
  const host = "h".repeat(400);
  const [nicks, channels] = [numbered("u", 1000), numbered("#c", 40)];
  await peer.does(
    ...nicks.map((nick) => `NICK ${nick} 1 user ${host} 1 + :Remote`),
    ...nicks.map((nick) => `:${nick} JOIN ${channels}`),
  );
  const request = ["CAP REQ userhost-in-names", "CAP END", `JOIN ${channels}`];
  const slow = await deafClient(server, "slow", ...request);
  await peer.until(":slow JOIN #c0");
  assert(count(await peer.drain(), ":slow JOIN *") < channels.length - 1);
  slow.listen();
  for (const channel of channels) await slow.until(`366 slow ${channel} *`);
});

Deno.test("the answer to a remote user fits their send queue, and keeps its end", async () => {
  await using server = await startHub("[Limits]\nMaxListSize = 0");
  const peer = await server.link("one.test");
  await peer.does(...largeBurst(1100, 1100, 1));
  const answer = await peer.does(":u0 LIST * irc.test").until("323 *");
  assert.equal(answer.length, LIMITS.remoteLines + 2);
  assert(fits("NOTICE u0 :LIST list limit (1000) reached!", answer.at(-2)));
  assert(fits("323 u0 *", answer.at(-1)));
});

Deno.test("queries can't fill the send queue of a slow link", async () => {
  await using server = await startHub("[Limits]\nMaxListSize = 0");
  const watcher = await server.user("watcher");
  const peer = await deafPeer(server, "one.test");
  await peer.send(
    "NICK far 1 far far.example 1 + :Far",
    ...numbered("CHANINFO #c", 900).map((line) => `${line} +P :${"t".repeat(400)}`),
    ...Array(250).fill(":far LIST * irc.test"),
    ":far PRIVMSG watcher :done",
  );
  await watcher.gets("PRIVMSG watcher :done");
  const [link] = server.daemon.links.established.values();
  assert(link.connection.queue.size < 2 * BUSY_LINK_BYTES);
  peer.listen();
  await peer.until("263 far LIST :*");
});
