import assert from "node:assert/strict";
import { CONTEST_MS } from "../../src/link/contested_nicks.ts";
import { TestClock } from "../support/clock.ts";
import { startHub } from "./network.ts";

Deno.test("a nick collision kills both users, on every server", async () => {
  await using hub = await startHub();
  const [twin, alice] = await hub.users("twin", "alice");
  const [one, two] = [await hub.link("one.test"), await hub.link("two.test")];
  await one.introduce("TWIN").gets(":irc.test KILL twin :Nick collision");
  await twin.until("ERROR :*Nick collision*");
  await one.introduce("bob");
  await one.does(":bob NICK alice").gets("KILL alice :Nick collision");
  await alice.until("ERROR :*Nick collision*");
  await two.gets("KILL twin *", "NICK bob *", "KILL bob *", "KILL alice *");
  await one.getsNothing();
});

Deno.test("a user whose new nick ngIRCd has refused is not left there as a ghost", async () => {
  await using hub = await startHub();
  const alice = await hub.user("alice");
  const peer = await hub.link("one.test");
  await alice.does("NICK taken");
  await peer.does("433 alice taken :In use").gets("NICK :taken", "KILL alice :Nick collision");
});

Deno.test("a user whose new nick ngIRCd forbids ends on both sides", async () => {
  await using hub = await startHub();
  const alice = await hub.user("alice");
  const peer = await hub.link("one.test");
  await alice.does("NICK FooServ");
  await peer.does("432 alice FooServ :Forbidden").gets("NICK :FooServ", "KILL alice *");
  await alice.until("ERROR :*Forbidden*");
});

Deno.test("MODE, KICK and KILL follow a nick that has just changed", async () => {
  await using hub = await startHub();
  const [alice] = await hub.joined("#c", "alice");
  const peer = await hub.link("one.test");
  await alice.does("NICK al");
  await peer.send("MODE #c +v alice", "KICK #c alice :out", "KILL alice :gone");
  await alice.gets("MODE #c +v al", "KICK #c al :out", "NOTICE *", "ERROR :*gone*");
});

Deno.test("with TAGS, a KICK or KILL never hits whoever has taken the nick since", async () => {
  await using hub = await startHub();
  const [first] = await hub.joined("#c", "alice");
  const peer = await hub.link("one.test", { capab: "TAGS" });
  const [, id] = /denircd\/id=(\d+)/.exec(peer.burst.join());
  await first.does("NICK al");
  const [second] = await hub.joined("#c", "alice");
  await peer.does(`@denircd/victim=${id} KICK #c alice :out`).until(":al PART #c :out");
  await peer.does("KILL alice :mine", `@denircd/victim=${id} KILL alice :gone`);
  await first.until("ERROR :*gone*");
  await second.gets("KICK #c al :out");
  await second.getsNothing();
});

/** Our alice and the peer's bob, both in #c, have each sent `NICK x`, and the two lines cross. */
async function crossNicks(hub) {
  const [alice, carol] = await hub.joined("#c", "alice", "carol");
  const peer = await hub.link("one.test");
  await peer.introduce("bob");
  await peer.does(":bob JOIN #c");
  await alice.does("NICK x");
  await peer.does(":bob NICK x").gets(":alice NICK :x");
  await carol.drain();
  return { alice, carol, peer };
}

Deno.test("nobody is killed where the peer's user has left the crossed nick again", async () => {
  await using hub = await startHub();
  const { carol, peer } = await crossNicks(hub);
  await peer.does(":x PRIVMSG #c :x", ":x NICK y", ":y PRIVMSG #c :hello").getsNothing();
  await carol.gets(":bob!* PRIVMSG #c :x", ":bob!* NICK :y", ":y!* PRIVMSG #c :hello");
  await carol.does("ISON x y").gets("303 carol :x y");
});

Deno.test("both are killed where the peer refuses our NICK", async () => {
  await using hub = await startHub();
  const { alice, carol, peer } = await crossNicks(hub);
  await peer.does("433 alice x :In use", ":x NICK y").gets("KILL x *", "KILL alice *", "KILL y *");
  await alice.until("ERROR :*Nick collision*");
  await carol.does("ISON alice bob x y").until("303 carol :");
});

Deno.test("both are killed where the peer says nothing more of the crossed nick", async () => {
  const clock = new TestClock();
  await using hub = await startHub("", { clock });
  const { alice, carol, peer } = await crossNicks(hub);
  await alice.does("NICK z");
  clock.advance(CONTEST_MS + 1000);
  await peer.gets(":x NICK :z", "KILL x *", "KILL z *");
  await carol.does("ISON alice bob x z").until("303 carol :");
});

Deno.test("a killed user who escapes to a nick of this side collides there", async () => {
  await using hub = await startHub();
  const [, carol] = await hub.users("alice", "carol");
  const peer = await hub.link("one.test");
  await peer.introduce("bob");
  await peer.does(":bob NICK alice", ":alice NICK carol").gets("KILL alice *", "KILL carol *");
  await carol.until("ERROR :*Nick collision*");
  assert.equal(hub.daemon.live.network().users.size, 0);
});

Deno.test("a user whose NICK is refused without a collision is no ghost here", async () => {
  await using hub = await startHub();
  const alice = await hub.user("alice");
  const peer = await hub.link("one.test");
  await alice.does("NICK x", "NICK z");
  await peer.does("433 alice x :In use").until("KILL alice *");
  await alice.until("ERROR :*In use*");
});
