import assert from "node:assert/strict";
import * as fc from "fast-check";
import { foldCase } from "../../src/protocol/fold_case.ts";
import { toRanks } from "../../src/protocol/ranks.ts";
import { apply } from "../../src/state/apply.ts";
import { createNetwork } from "../../src/state/network.ts";
import { anyEvent } from "./random_events.ts";

function forAnyHistory(check) {
  const events = fc.array(anyEvent, { minLength: 40, maxLength: 120 });
  fc.assert(fc.property(events, check), { seed: 2813, numRuns: 150 });
}

function* steps(events) {
  let before = createNetwork("irc.test", "");
  for (const [index, event] of events.entries()) {
    const stamp = { time: index, id: `id${index}` };
    const { network, changes } = apply(before, event, stamp);
    yield { before, event, stamp, network, changes };
    before = network;
  }
}

function checkUsers({ users, nicks, channels, servers, census }) {
  assert.equal(nicks.size, users.size);
  for (const [id, user] of users) {
    assert.equal(user.id, id);
    assert.equal(nicks.get(foldCase(user.nick)), id);
    assert(servers.has(user.server));
    assert.equal(user.modes.includes("a"), user.away !== undefined);
    assert.equal(new Set(user.modes).size, user.modes.length);
    for (const key of user.channels) assert(channels.get(key).members.has(id));
  }
  const people = users.filter((user) => !user.service);
  assert.equal(census.users, people.size);
  assert.equal(census.services, users.size - people.size);
  assert.equal(census.operators, people.count((user) => user.modes.includes("o")));
  assert.equal(census.localUsers, people.count((user) => user.server === 1));
  assert(census.mostUsers >= census.users && census.mostLocalUsers >= census.localUsers);
}

function checkChannels({ users, channels, census }) {
  assert.equal(census.secretChannels, channels.count(({ modes }) => modes.includes("s")));
  for (const [key, channel] of channels) {
    assert.equal(foldCase(channel.name), key);
    assert(channel.members.size > 0 || channel.modes.includes("P"));
    assert.equal(channel.modes.includes("k"), channel.password !== undefined);
    assert.equal(channel.modes.includes("l"), channel.limit > 0);
    for (const list of Object.values(channel.lists)) {
      assert.equal(new Set(list.map(({ text }) => foldCase(text))).size, list.length);
    }
    for (const [id, ranks] of channel.members) {
      assert(users.get(id).channels.has(key));
      assert.equal(ranks, toRanks(ranks));
    }
  }
}

function checkServers({ servers }) {
  for (const server of servers.delete(1).values()) {
    assert.equal(server.hops, servers.get(server.uplink).hops + 1);
    assert.equal(servers.get(server.route).hops, 1);
  }
}

Deno.test("the invariants hold after any events", () => {
  const seen = new Set();
  forAnyHistory((events) => {
    for (const { network, changes } of steps(events)) {
      checkUsers(network);
      checkChannels(network);
      checkServers(network);
      for (const { kind } of changes) seen.add(kind);
    }
  });
  // The events must really reach the reducers, and not just name what isn't there.
  for (const kind of ["renamed", "kicked", "channelModes", "invited", "unbanned", "split"]) {
    assert(seen.has(kind), kind);
  }
});

Deno.test("an old snapshot never changes", () => {
  forAnyHistory((events) => {
    const kept = steps(events).map(({ network }) => [network, JSON.stringify(network)]).toArray();
    for (const [network, pictured] of kept) assert.equal(JSON.stringify(network), pictured);
  });
});

Deno.test("the same event gives the same outcome, and no change means the same snapshot", () => {
  forAnyHistory((events) => {
    for (const { before, event, stamp, network, changes } of steps(events)) {
      const again = apply(before, event, stamp);
      assert.equal(JSON.stringify(again), JSON.stringify({ network, changes }));
      if (changes.length === 0 || event.kind.startsWith("say")) assert.equal(network, before);
    }
  });
});
