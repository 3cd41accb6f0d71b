import assert from "node:assert/strict";
import * as fc from "fast-check";
import { CONVERGE_COMMANDS } from "../../src/link/converge/table.ts";
import { accountHolder, reader, say, texts } from "../history/support.ts";
import { assertWhole } from "../state/assert_whole.ts";
import { TestClock } from "../support/clock.ts";
import { fuzzRuns } from "../support/fuzz_runs.ts";
import { eventually } from "../support/waiting.ts";
import { olderChannelWins, restartedServerCatchesUp, startPair } from "./conflicts.ts";
import { assertLogged, serverCount, startHub } from "./network.ts";

const CONVERGING = { capab: "ENCAP TAGS CONVERGE" };

Deno.test("of two channels the older wins, and gives nothing away", () => olderChannelWins());

Deno.test("a ban on either of two channels keeps their histories apart", async () => {
  await using pair = await startPair();
  const [founder, other] = [await reader(pair.hub, "founder"), await reader(pair.leaf, "other")];
  const names = ["#open", "#winner", "#loser"];
  await founder.does(`JOIN ${names}`, "MODE #winner +b other");
  await pair.agree();
  await pair.split();
  await other.does(`JOIN ${names}`, "MODE #loser +b founder");
  for (const name of names) await say(other, name, "meanwhile");
  await pair.rejoin();
  const { store: { history }, live } = pair.leaf.daemon;
  const countIn = async (channel) => {
    const { incarnation } = live.network().channels.get(channel);
    const view = { rank: 0, events: false };
    return (await history.query({ channel, incarnation }, view, { kind: "latest" }, 9)).length;
  };
  assert.deepEqual(await Promise.all(names.map(countIn)), [1, 0, 0]);
});

Deno.test("a restarted server learns the new key, and revives nothing", () =>
  restartedServerCatchesUp());

Deno.test("of two changes to one channel the later wins, and removals hold", async () => {
  const clock = new TestClock();
  await using pair = await startPair(undefined, { clock });
  const [alice] = await pair.hub.joined("#c", "alice");
  await alice.does("MODE #c +mb x");
  await pair.agree();
  const [bob] = await pair.leaf.joined("#c", "bob");
  await pair.agree();
  await alice.does("MODE #c +o bob");
  await pair.agree();
  await pair.split();
  await alice.does("MODE #c -b+l x 5", "TOPIC #c :Earlier");
  clock.advance(1000);
  await bob.does("MODE #c -m+l 9", "TOPIC #c :Later");
  await pair.rejoin();
  await alice.drain();
  await alice.does("MODE #c").gets("324 alice #c +l 9", "329 *");
  await alice.does("MODE #c b").gets("368 *");
  await alice.does("TOPIC #c").gets("332 alice #c :Later", "333 alice #c bob *");
});

Deno.test("a nick stays with its account's owner, or else with the earlier holder", async () => {
  const clock = new TestClock();
  await using pair = await startPair(undefined, { clock });
  await pair.split();
  const [first, squatter] = await pair.hub.users("nick", "owned");
  clock.advance(1000);
  const [second, owner] = [await pair.leaf.user("nick"), await accountHolder(pair.leaf, "owned")];
  await pair.rejoin();
  await second.gets(":nick!* NICK :nick_*", "NOTICE nick_* :Your nick nick was also in use *");
  await squatter.gets(":owned!* NICK :owne*_*", "NOTICE owne*_* :Your nick owned *");
  await first.does("PRIVMSG owned :hello").getsNothing();
  await owner.gets(":nick!* PRIVMSG owned :hello");
});

Deno.test("a redaction and a lifted G-line reach the other side at the rejoin", async () => {
  await using pair = await startPair();
  const [oper, bob] = [await pair.hub.operator("oper"), await reader(pair.leaf, "bob")];
  const [alice] = await pair.hub.joined("#c", await reader(pair.hub, "alice"));
  await oper.does("GLINE eve!*@* 0 :Spam");
  await pair.agree();
  await bob.does("JOIN #c");
  await pair.agree();
  const { msgid } = await say(alice, "#c", "oops");
  await bob.until("PRIVMSG #c :oops");
  await pair.split();
  await alice.does(`REDACT #c ${msgid}`).until("REDACT *");
  await oper.does("GLINE eve!*@*");
  await pair.restartHub();
  assert.deepEqual(await texts(bob, "LATEST #c * 9"), ["oops"]);
  await pair.rejoin();
  await bob.gets(`REDACT #c ${msgid}`);
  assert.deepEqual(await texts(bob, "LATEST #c * 9"), []);
  await pair.leaf.user("eve");
});

Deno.test("a wrong clock earns a warning, and its changes can be undone", async () => {
  await using pair = await startPair(undefined, { clock: new TestClock(365 * 86_400_000) });
  await assertLogged(pair.hub, /warn: The clock of "leaf.test" is \d+ seconds ahead/);
  const oper = await pair.hub.operator("oper");
  const [bob] = await pair.leaf.joined("#c", "bob");
  await bob.does("MODE #c +m");
  await pair.agree();
  await oper.does("MODE #c -m");
  await bob.gets("MODE #c -m");
});

Deno.test("services set any mode and rank, whatever came before", async () => {
  await using hub = await startHub();
  const [alice] = await hub.joined("#c", "alice");
  const { created, incarnation } = hub.daemon.live.network().channels.get("#c");
  const peer = await hub.link("one.test", CONVERGING);
  const services = await hub.link("two.test");
  await peer.does(
    "@denircd/version=0z00000000001one.test;denircd/setter=1,x SET +m :",
    `CHANNEL #c ${created} ${incarnation} part :`,
  );
  await services.does("MODE #c -m+rq alice");
  await alice.gets("MODE #c +m", "MODE #c -m+rq alice");
  await peer.gets("@*denircd/version=0z00000000002irc.test* SET -m :");
});

Deno.test("no line of CONVERGE, with any parameters, reaches the guard", async () => {
  await using hub = await startHub("[Options]\nAllowRemoteOper = yes");
  await hub.link("two.test", CONVERGING);
  await hub.link("three.test");
  const version = fc.constantFrom("0000000001001one.test", "0z00000000001one.test", "*");
  const one = (words) => fc.constantFrom(...words.split(" "));
  const [name, user, identity] = [
    one("#c #d +c"),
    one("7 =2 alice bob 9"),
    one("1,a 1,b 99999999999999,c"),
  ];
  const stamp = identity.map((it) => it.replace(",", " "));
  const parts = (...all) =>
    fc.tuple(...all.map((it) => typeof it === "string" ? fc.constant(it) : it)).map((it) =>
      it.join(" ")
    );
  const wellFormed = fc.oneof(
    parts(
      "SET",
      fc.constantFrom(
        "+m :",
        "+P :",
        "-P :",
        "+k x",
        "+l 3",
        "+b x",
        "-b X",
        "+topic t",
        "+__proto__ x",
        "+Y 1",
      ),
    ),
    parts("RANK", one("+o -o +q"), user, one("0z00000000001one.test")),
    parts(one("CHANNEL"), name, stamp, one("whole part"), one(": @7 7,7 9")),
    parts("RENAME", user, one("alice bob cy"), one("0000000002001one.test 0z00000000001one.test")),
    parts("REMOVED", one("gline channel message"), one("a b"), version, name, one("P o *"), user),
    parts("IDENTITY", name, stamp, one("a b c")),
    parts(one("SYNC SYNCED"), name),
  );
  const word = fc.oneof(version, name, user, one(": - + -1 0 +l +k +b &c whole __proto__ \xff"));
  const any = parts(
    fc.constantFrom(...CONVERGE_COMMANDS.keys()),
    fc.array(word, { maxLength: 6 }).map((it) => it.join(" ")),
  );
  const line = fc.tuple(
    one("0000000001001a 0z00000000001b"),
    fc.oneof({ weight: 12, arbitrary: wellFormed }, any),
  )
    .map(([version, rest]) => `@denircd/version=${version};denircd/setter=1,x ${rest}`);

  for (const lines of await fc.sample(fc.array(line, { minLength: 60 }), fuzzRuns(30))) {
    const alice = await hub.user("alice");
    await alice.does("JOIN #c,&c,+c");
    const peer = await hub.link("one.test", CONVERGING);
    const bob = "@denircd/id=7;denircd/version=0000000001001one.test NICK bob 1 u h 1 + :Bob";
    await peer.does(bob, ...lines).then(() => {}, () => {});
    assertWhole(hub.daemon.live.network());
    await Promise.all([peer.close(), alice.close()]);
    await eventually(() => {
      assert.deepEqual(hub.faults, []);
      assert.equal(serverCount(hub), 3);
      assert.equal(hub.daemon.live.network().users.size, 0);
    });
  }
});
