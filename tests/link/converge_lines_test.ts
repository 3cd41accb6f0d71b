// Single lines of CONVERGE, with a scripted peer on the other side.

import assert from "node:assert/strict";
import { MARKERS } from "../../src/state/removal.ts";
import { reader, say, texts } from "../history/support.ts";
import { TestClock } from "../support/clock.ts";
import { linkPeer, serverBlock } from "../support/scripted_peer.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";
import { serverCount, startHub } from "./network.ts";

const CONVERGING = { capab: "ENCAP TAGS CONVERGE" };
const VERSION = "denircd/version=0000000001001one.test";
const BOB = `@denircd/id=7;${VERSION} NICK bob 1 u h 1 + :Bob`;
const SET_KEY = `@${VERSION};denircd/setter=1,alice SET +k secret`;

const channelOf = (server, key) => server.daemon.live.network().channels.get(key);

/** A keyed channel ends, the JOIN of the peer's bob brings it back, and mallory walks in. */
async function joinAfterEnd(stack) {
  const hub = stack.use(
    await startServer((folder) =>
      `${serverBlock("one.test")}[Storage]\nDatabase = ${folder}/db\n[History]\nEnabled = yes`
    ),
  );
  const link = async () => stack.use(await linkPeer(hub.port, "one.test", CONVERGING));
  const peer = await link();
  const [alice, mallory] = [await reader(hub, "alice"), await reader(hub, "mallory")];
  await alice.does("JOIN #c", "MODE #c +k secret");
  await say(alice, "#c", "plans");
  const { created, incarnation } = channelOf(hub, "#c");
  const channel = `CHANNEL #c ${created} ${incarnation}`;
  await alice.does("PART #c");
  await peer.does(BOB, `${channel} part :7`).until("SYNC #c");
  await mallory.does("JOIN #c").until("366 *");
  return { hub, link, peer, alice, mallory, channel };
}

Deno.test("whoever joins before a returning channel's modes reads none of its history", async () => {
  await using stack = new AsyncDisposableStack();
  const { peer, alice, mallory, channel } = await joinAfterEnd(stack);
  assert.deepEqual(await texts(mallory, "LATEST #c * 9"), []);
  await peer.does(SET_KEY, `${channel} whole :`, "SYNCED #c");
  await mallory.gets("KICK #c mallory :An older channel *");
  await alice.does("JOIN #c secret").until("366 *");
  assert.deepEqual(await texts(alice, "LATEST #c * 9"), ["plans"]);
});

Deno.test("if the link ends before those modes arrive, the rejoin checks who has joined", async () => {
  await using stack = new AsyncDisposableStack();
  const { hub, link, peer, mallory, channel } = await joinAfterEnd(stack);
  await peer.close();
  await eventually(() => assert.equal(serverCount(hub), 1));
  await mallory.drain();
  assert.deepEqual(await texts(mallory, "LATEST #c * 9"), []);
  await (await link()).does(BOB, SET_KEY, `${channel} whole :7`);
  await mallory.gets("KICK #c mallory :An older channel *");
});

Deno.test("a late change to a channel that has ended doesn't displace its successor", async () => {
  await using hub = await startHub("[Options]\nOperCanUseMode = yes");
  const alice = await hub.operator("alice");
  await alice.does("JOIN #c", "MODE #c +P");
  const { created, incarnation } = channelOf(hub, "#c");
  await alice.does("MODE #c -P", "PART #c", "JOIN #c");
  const peer = await hub.link("one.test", CONVERGING);
  await peer.does(SET_KEY, `CHANNEL #c ${created} ${incarnation} part :`);
  await alice.does("NAMES #c").gets("353 * :@alice", "366 *");
});

Deno.test("IDENTITY gives a channel an older identity, and costs nobody a rank", async () => {
  await using hub = await startHub();
  const [alice] = await hub.joined("#c", "alice");
  const { created, incarnation } = channelOf(hub, "#c");
  const [one, two] = [
    await hub.link("one.test", CONVERGING),
    await hub.link("two.test", CONVERGING),
  ];
  const plain = await hub.link("three.test");
  await one.does(`IDENTITY #c ${created + 1} younger ${incarnation}`, "IDENTITY #c 5 older other");
  assert.equal(channelOf(hub, "#c").incarnation, incarnation);

  await one.does(`IDENTITY #c 5000 older ${incarnation}`).getsNothing();
  await two.gets(`IDENTITY #c 5000 older ${incarnation}`);
  await plain.getsNothing();
  await alice.does("MODE #c", "NAMES #c").gets("324 *", "329 alice #c 5", "353 * :@alice", "366 *");
});

Deno.test("modes that only denircd knows go to no peer without CONVERGE", async () => {
  await using hub = await startHub();
  const [alice] = await hub.joined("#c", "alice");
  await alice.does("MODE #c +mj 3:10");
  const converging = await hub.link("one.test", CONVERGING);
  const plain = await hub.link("two.test", { capab: "ENCAP TAGS" });
  const oldest = await hub.link("three.test", { pass: "0210 scripted|1" });
  assert.match(converging.burst.join("\n"), /SET \+j :3:10$/m);
  assert.match(plain.burst.join("\n"), /CHANINFO #c \+m$/m);
  assert.match(oldest.burst.join("\n"), /MODE #c \+m$/m);

  await alice.does("MODE #c +Wl 5 9", "MODE #c -j");
  await converging.gets("SET +W :5", "SET +l :9", "CHANNEL *", "SET -j :", "CHANNEL *");
  for (const peer of [plain, oldest]) {
    await peer.gets("MODE #c +l 9");
    await peer.getsNothing();
  }
});

Deno.test("a running server forgets old markers in all its channels", async () => {
  const clock = new TestClock();
  await using hub = await startHub("", { clock });
  const { live } = hub.daemon;
  const keys = Array.from({ length: 600 }, (_, index) => `#c${index}`);
  for (const channel of keys) {
    live.commit({ kind: "openChannel", name: channel });
    const changes = [true, false].map((add) => ({ add, mode: "b", param: "eve!*@*" }));
    live.commit({ kind: "channelModes", by: 1, channel, changes });
  }
  const marked = () => keys.filter((key) => channelOf(hub, key).settings.length > 1).length;
  assert.equal(marked(), keys.length);
  clock.advance(MARKERS.lifetimeMs + 1000);
  assert(marked() > 0, "The sweep took all channels in one turn");
  await eventually(() => assert.equal(marked(), 0));
});
