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
