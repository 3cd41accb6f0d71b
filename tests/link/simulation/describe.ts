import assert from "node:assert/strict";

const sorted = (items, describe) => [...items].map(describe).sort();

/** All of a snapshot that servers must agree on, without the ids that each gives by itself. */
export function describe({ servers, users, channels, bans }) {
  const entry = ({ text, setter, time }) => `${text} by ${setter} at ${time}`;
  const describeUser = (
    { nick, username, host, realname, server, modes, away, account, profileKeys },
  ) =>
    `${nick}!${username}@${host} (${realname}) on ${servers.get(server).name} ` +
    `+${[...modes].sort().join("")} ${away} ${account} ${JSON.stringify([...profileKeys].sort())}`;
  return {
    servers: sorted(servers.values(), ({ name }) => name),
    users: sorted(users.values(), describeUser),
    channels: Object.fromEntries(
      channels.filter(({ name }) => name[0] !== "&").map((channel) => ({
        identity: `${channel.name} ${channel.incarnation} ${channel.created}`,
        modes: `${[...channel.modes].sort().join("")} ${channel.password} ${channel.limit}`,
        topic: channel.topic && entry(channel.topic),
        lists: Object.values(channel.lists).map((list) => sorted(list, entry)),
        settings: sorted(
          channel.settings.filter(({ add }) => add),
          (it) => `${it.name} ${it.value}`,
        ),
        members: sorted(channel.members, ([id, ranks]) => `${users.get(id).nick} +${ranks}`),
      })),
    ),
    glines: sorted(bans.values(), ({ mask, reason }) => `${mask} ${reason}`),
  };
}

/** Each server sees what every other one in its part of the network sees. */
export function assertAgreement(networks) {
  const views = new Map(networks.map((it) => [it.servers.get(1).name, describe(it)]));
  for (const view of views.values()) assert.deepEqual(view, views.get(view.servers[0]));
}
