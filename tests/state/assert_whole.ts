import assert from "node:assert/strict";
import { foldCase } from "../../src/protocol/fold_case.ts";
import { toRanks } from "../../src/protocol/ranks.ts";

/** Checks that a snapshot's records, indexes and counts agree with each other. */
export function assertWhole(network) {
  checkUsers(network);
  checkChannels(network);
  checkServers(network);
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
    assert.equal(channel.modes.includes("l"), channel.limit >= 0);
    for (const list of Object.values(channel.lists)) {
      assert.equal(new Set(list.map(({ text }) => foldCase(text))).size, list.length);
    }
    for (const [id, ranks] of channel.members) {
      assert(users.get(id).channels.includes(key));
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
