import assert from "node:assert/strict";
import { versionAt } from "../../src/state/version.ts";
import { reach, serverCount, startChain, startHub } from "../link/network.ts";
import { eventually } from "../support/waiting.ts";

const OBEDIENT = "[Options]\nAllowRemoteOper = yes\n";

const filtersOf = async (operator) =>
  (await operator.does("FILTER LIST")).flatMap((line) =>
    /:(\w+) \(.*\): (.*)/.exec(line)?.slice(1).join("=") ?? []
  ).sort();

Deno.test("filters, a lockdown and alerts reach every server", async () => {
  await using servers = await startChain(3, OBEDIENT);
  const root = await servers[0].operator("root");
  const [bob] = await servers[2].joined("#a", "bob");
  await root.does("FILTER ADD ads ban ::-\\) buy  now", "LOCKDOWN 1 1h");
  await reach(root, "c.test");
  const far = await servers[2].operator("far");
  await far.does("LOCKDOWN").gets("NOTICE far :Lockdown at level 1 by root*");
  await bob.does("PRIVMSG #a ::-) buy  now").until("ERROR :*G-Line*");
  await root.until("NOTICE root :*** c.test: Filter ads (ban) matched bob's*");
});

Deno.test("after a split, both sides have the latest of each rule, removals included", async () => {
  await using servers = await startChain(2, OBEDIENT);
  const [one, two] = [await servers[0].operator("one"), await servers[1].operator("two")];
  await one.does("FILTER ADD gone block :a", "FILTER ADD both block :b", "LOCKDOWN 1 1h");
  await reach(one, "b.test");
  await two.does("DISCONNECT a.test");
  await eventually(() => assert.equal(serverCount(servers[0]), 1));
  await one.does("FILTER DEL gone", "FILTER ADD both block :early");
  await two.does(
    "FILTER ADD new block :c",
    "FILTER ADD both block :x",
    "FILTER ADD both block :late",
    "LOCKDOWN OFF",
  );
  await two.does("CONNECT a.test");
  await eventually(async () => {
    for (const operator of [one, two]) {
      assert.deepEqual(await filtersOf(operator), ["both=late", "new=c"]);
    }
    assert.match((await one.does("LOCKDOWN")).at(-1), /no lockdown/);
  });
});

Deno.test("a rule is taken only from whoever could set a G-line, and only if it is valid", async () => {
  await using hub = await startHub(OBEDIENT);
  const root = await hub.operator("root");
  const peer = await hub.link("one.test");
  await peer.introduce("user");
  await peer.introduce("oper", { modes: "+o" });
  const version = versionAt(Date.now(), 0, "one.test");
  const rule = (source, name, rest = `${version} x block * * :a`, to = "*") =>
    `:${source} ENCAP ${to} RULE filter/${name} ${rest}`;
  await peer.does(
    rule("user", "byuser"),
    rule("oper", "byoper"),
    rule("one.test", "byserver"),
    rule("one.test", "byserver", `${versionAt(1)} x block * * :older`),
    rule("one.test", "elsewhere", undefined, "two.test"),
    rule("one.test", "noversion", "! x block * * :a"),
    rule("one.test", "badpattern", `${version} x block * * :(`),
    rule("one.test", "short", `${version} x`),
    `:one.test ENCAP * RULE lockdown ${version} 9 soon`,
    ":one.test ENCAP * RULE",
    ":user ENCAP * ALERT :fake",
  );
  assert.doesNotMatch((await root.drain()).join(), /fake/);
  assert.deepEqual(await filtersOf(root), ["byoper=a", "byserver=a"]);
  await root.does("LOCKDOWN").gets("NOTICE root :There is no lockdown");
});

Deno.test("without AllowRemoteOper, no link sets a rule, and operators are told so", async () => {
  await using servers = await startChain(2);
  const [one, two] = [await servers[0].operator("one"), await servers[1].operator("two")];
  await one.does("FILTER ADD ads block :a", "LOCKDOWN 3 1h");
  await one.until(
    'NOTICE one :*** b.test: Ignored the change to "filter/ads" from a.test, as Allow*',
  );
  await one.until('NOTICE one :*** b.test: Ignored the change to "lockdown" *');
  await two.does("DISCONNECT a.test");
  await eventually(() => assert.equal(serverCount(servers[0]), 1));
  await two.does("CONNECT a.test");
  await one.until("NOTICE one :*** b.test: Ignored the filters and lockdown from a.test*");
  assert.doesNotMatch((await reach(one, "b.test")).join(), /Ignored/);
  await two.drain();
  await two.does("FILTER LIST", "LOCKDOWN").gets(
    "NOTICE two :End of filters: 0",
    "NOTICE two :There is no lockdown",
  );
});
