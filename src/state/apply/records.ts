// The only writers of the maps: they keep the indexes and the census in step with the records.

import { foldCase } from "../../protocol/fold_case.ts";
import { LIMITS } from "../../protocol/limits.ts";
import type { Channel } from "../channel.ts";
import { type Census, isLocal, type Network, serverOf } from "../network.ts";
import { isOperator, shownHost, type User } from "../user.ts";

export function addUser(network: Network, user: User): Network {
  return {
    ...network,
    users: network.users.set(user.id, user),
    nicks: network.nicks.set(foldCase(user.nick), user.id),
    census: count(network.census, user, 1),
  };
}

export function replaceUser(network: Network, before: User, user: User): Network {
  const { users, nicks, census } = network;
  return {
    ...network,
    users: users.set(user.id, user),
    nicks: user.nick === before.nick
      ? nicks
      : nicks.delete(foldCase(before.nick)).set(foldCase(user.nick), user.id),
    census: user.modes === before.modes ? census : count(count(census, before, -1), user, 1),
  };
}

export function removeUser(network: Network, user: User, time: number): Network {
  let channels = network.channels;
  for (const key of user.channels) {
    const channel = channels.get(key)!;
    channels = withChannel(channels, { ...channel, members: channel.members.delete(user.id) });
  }
  return {
    ...rememberNick(network, user, time),
    users: network.users.delete(user.id),
    nicks: network.nicks.delete(foldCase(user.nick)),
    channels,
    census: count(network.census, user, -1),
  };
}

/** Stores a channel, or drops it where it is empty and not persistent. */
export function putChannel(network: Network, channel: Channel): Network {
  return { ...network, channels: withChannel(network.channels, channel) };
}

export function rememberNick(network: Network, user: User, time: number): Network {
  if (user.service) return network;
  const { nick, username, realname } = user;
  const server = serverOf(network, user).name;
  const all = network.formerNicks.push(
    { nick, username, host: shownHost(user), realname, server, time },
  );
  return { ...network, formerNicks: all.size > LIMITS.whowasEntries ? all.shift() : all };
}

function withChannel(channels: Network["channels"], channel: Channel): Network["channels"] {
  const stays = channel.members.size > 0 || channel.modes.includes("P");
  return stays ? channels.set(channel.key, channel) : channels.delete(channel.key);
}

function count(census: Census, user: User, step: 1 | -1): Census {
  if (user.service) return { ...census, services: census.services + step };
  const users = census.users + step;
  const localUsers = census.localUsers + (isLocal(user) ? step : 0);
  return {
    users,
    services: census.services,
    operators: census.operators + (isOperator(user) ? step : 0),
    localUsers,
    mostUsers: Math.max(census.mostUsers, users),
    mostLocalUsers: Math.max(census.mostLocalUsers, localUsers),
  };
}
