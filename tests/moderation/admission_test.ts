import assert from "node:assert/strict";
import { addAccount, startWithAccounts } from "../accounts/support.ts";
import { mockNameServer } from "../host/mock_name_server.ts";
import {
  from,
  GATEWAY,
  isTurnedAway,
  metricsSection,
  scrape,
  userFrom,
} from "../operating/support.ts";
import { TestClock } from "../support/clock.ts";
import { startServer } from "../support/server.ts";
import { eventually } from "../support/waiting.ts";

const dnsbl = ({ address }, lines = "") =>
  `[DNSBL]\nZone = list.test\nNameServer = 127.0.0.1:${address.port}\n${lines}\n`;

async function logsIn(server, address, nick) {
  const client = await from(server, address);
  await client.register(nick, { password: "ann:sesame" });
  return client;
}

async function cannotMakeAccount(server, address) {
  const client = await from(server, address);
  await client.does("NICK bot", "REGISTER * * sesame").gets(
    "FAIL REGISTER TEMPORARILY_UNAVAILABLE *",
  );
}

Deno.test("MaxConnectRate counts for the user's own address, and a class lifts it", async () => {
  const clock = new TestClock();
  const metrics = metricsSection();
  const config = `${GATEWAY}${metrics.text}[Limits]\nMaxConnectRate = 2:60\n` +
    "[Class]\nName = bouncer\nAddresses = 127.2.0.1\nMaxConnectRate = 0\n";
  await using server = await startServer(config, { clock });
  await userFrom(server, "127.1.0.1", "a");
  await userFrom(server, "127.1.0.1", "b");
  await server.reload(config);
  await isTurnedAway(await from(server, "127.1.0.1"), /Too many new connections/);
  for (const nick of ["c", "d", "e"]) await userFrom(server, "127.2.0.1", nick);
  clock.advance(30_000);
  await userFrom(server, "127.1.0.1", "f");
  await server.users("g", "h");
  assert.match((await (await server.connect()).isClosed()).at(-1), /Too many new connections/);
  const samples = await scrape(metrics.port);
  assert.equal(samples['denircd_refusals_total{kind="connection_rate"}'], 2);
  assert.equal(samples['denircd_refusals_total{kind="dnsbl"}'], 0);
});

Deno.test("a class that requires a login admits accounts, and lets none be made", async () => {
  await using server = await startWithAccounts(
    `RegisterBeforeConnect = yes\n${GATEWAY}[Class]\nName = tor\nAddresses = 127.3.0.0/16\nRequireLogin = yes`,
  );
  await addAccount(server, "ann");
  await isTurnedAway(await from(server, "127.3.0.1"), /Log in with SASL/);
  await cannotMakeAccount(server, "127.3.0.1");
  await logsIn(server, "127.3.0.1", "ann");
  assert.equal(server.daemon.usage.refusals.get("login_required"), 2);
});

Deno.test("each answer of a block list has the action of its block", async () => {
  let queries = 0;
  const listed = (last, answer) => ({ [`A ${last}.0.1.127.list.test`]: [answer] });
  const records = {
    ...listed(2, "127.0.0.2"),
    ...listed(3, "127.0.0.3"),
    ...listed(4, "127.0.0.4"),
    ...listed(5, "127.0.0.5"),
  };
  await using names = await mockNameServer(records, () => (queries++, 0));
  const clock = new TestClock();
  await using server = await startWithAccounts(
    `RegisterBeforeConnect = yes\n${GATEWAY}` +
      dnsbl(names, "Answers = 2\nReason = %a is a proxy") +
      dnsbl(names, "Answers = 127.0.0.3\nAction = require-login") +
      dnsbl(names, "Answers = 4\nAction = notify"),
    { clock },
  );
  await addAccount(server, "ann");
  const root = await server.operator("root");
  await isTurnedAway(await from(server, "127.1.0.2"), /127.1.0.2 is a proxy/);
  await isTurnedAway(await from(server, "127.1.0.3"), /log in with SASL/);
  await cannotMakeAccount(server, "127.1.0.3");
  await logsIn(server, "127.1.0.3", "ann");
  for (const last of [4, 5, 6]) await userFrom(server, `127.1.0.${last}`, `u${last}`);
  await root.gets("NOTICE root :*** u4 connects from an address in list.test");
  await root.getsNothing();
  // One for each address, and one for the list's test address.
  await eventually(() => assert.equal(queries, 6));

  delete records["A 2.0.1.127.list.test"];
  await isTurnedAway(await from(server, "127.1.0.2"), /is a proxy/);
  clock.advance(600_000);
  await userFrom(server, "127.1.0.2", "cleared");
});

Deno.test("whoever needed a login to connect doesn't stay on as a guest", async () => {
  await using names = await mockNameServer({ "A 3.0.1.127.list.test": ["127.0.0.3"] });
  await using server = await startWithAccounts(
    `${GATEWAY}${dnsbl(names, "Action = require-login")}` +
      "[Class]\nName = tor\nAddresses = 127.3.0.0/16\nRequireLogin = yes",
  );
  await addAccount(server, "ann");
  const endsWith = async (line, address) => {
    const client = await logsIn(server, address, "ann");
    await client.send(line);
    assert.match((await client.isClosed()).at(-1), /Logged out/);
  };
  await endsWith("NS LOGOUT", "127.1.0.3");
  await endsWith("NS LOGOUT", "127.3.0.1");
  const free = await logsIn(server, "127.1.0.4", "free");
  assert.match((await free.does("NS LOGOUT")).at(-1), /You have logged out/);
  const root = await server.operator("root");
  await root.does("LOCKDOWN 3 1h");
  await endsWith("NS LOGOUT", "127.1.0.4");
  await root.does("LOCKDOWN OFF");
  await endsWith("ACCOUNT DELETE sesame", "127.3.0.1");
});

Deno.test("the log tells of a list that doesn't list its test address", async () => {
  const [records, test] = [{}, "A 2.0.0.127.list.test"];
  await using names = await mockNameServer(records);
  const clock = new TestClock();
  await using server = await startServer(GATEWAY + dnsbl(names), { clock });
  const steps = [
    [[], /letting everyone in: .* is "not listed"$/],
    [["127.0.0.2"], /works again$/],
    [["127.255.255.254"], /letting everyone in: .* is 127.255.255.254$/],
  ];
  for (const [index, [answers, verdict]] of steps.entries()) {
    records[test] = answers;
    await userFrom(server, `127.1.0.${index}`, `u${index}`);
    const told = () => server.logged.filter((line) => line.includes("block list list.test"));
    await eventually(() => assert.match(told()[index] ?? "", verdict));
    clock.advance(600_000);
  }
});

Deno.test("an answer that is a list's error, and a trusted class, let people in", async () => {
  await using names = await mockNameServer({
    "A 1.0.1.127.list.test": ["127.255.255.254"],
    "A 2.0.1.127.list.test": ["192.0.2.1"],
    "A 3.0.1.127.list.test": ["127.0.0.2"],
    "A 4.0.1.127.list.test": ["127.0.0.2"],
  });
  await using server = await startServer(
    `${GATEWAY}${dnsbl(names)}[Class]\nName = friend\nAddresses = 127.1.0.3\nTrusted = yes`,
  );
  for (const last of [1, 2, 3]) await userFrom(server, `127.1.0.${last}`, `u${last}`);
  await isTurnedAway(await from(server, "127.1.0.4"), /on a block list/);
});

Deno.test({
  name: "a list that is down lets people in, and is then left alone",
  sanitizeOps: false,
}, async () => {
  const asked = [];
  await using names = await mockNameServer(undefined, (count) => asked.push(count));
  const clock = new TestClock();
  await using server = await startServer(GATEWAY + dnsbl(names), { clock });
  const entering = [1, 2, 3, 4, 5].map((last) => userFrom(server, `127.1.0.${last}`, `u${last}`));
  await eventually(() => assert(asked.length >= 5));
  clock.advance(3000);
  await Promise.all(entering);
  const before = asked.length;
  await userFrom(server, "127.1.0.6", "u6");
  assert.equal(asked.length, before);
  assert.equal(server.logged.filter((line) => line.includes("list.test is down")).length, 1);
});

Deno.test("the parts of %h let a ban cover a range, and depend on the key", async () => {
  const config = (salt) => `${GATEWAY}CloakHost = %h.users\nCloakHostSalt = ${salt}`;
  await using server = await startServer(config("one"));
  let count = 0;
  async function cloakOf(address) {
    const client = await userFrom(server, address, `u${++count}`);
    return /@(\S+)\.users JOIN/.exec((await client.does(`JOIN #${count}`)).join())[1].split(".");
  }
  const shared = async (one, other) => {
    const [first, second] = [await cloakOf(one), await cloakOf(other)];
    return first.filter((part, index) => part === second[index]).length;
  };
  for (
    const [one, ...others] of [
      ["127.1.1.1", "127.2.1.1", "127.1.2.1", "127.1.1.2", "127.1.1.1"],
      ["2001:db8:1:1::1", "3fff:0:1:1::1", "2001:db8:2:1::1", "2001:db8:1:2::1", "2001:db8:1:1::2"],
    ]
  ) for (const [parts, other] of others.entries()) assert.equal(await shared(one, other), parts);

  const cloak = await cloakOf("127.1.1.1");
  const [ann] = await server.joined("#a", "ann");
  await ann.does(`MODE #a +b *!*@*.${cloak.slice(1).join(".")}.users`);
  await (await userFrom(server, "127.1.1.9", "near")).does("JOIN #a").until("474 *");
  await server.reload(config("two"));
  assert.equal((await cloakOf("127.1.1.1")).filter((part) => cloak.includes(part)).length, 0);
});
