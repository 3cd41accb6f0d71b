// The only writers of the maps: they keep the indexes and the census in step with the records.

import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { isLocalChannel } from "../../protocol/names.ts";
import { type Channel, keepsChannel, outlastsMembers } from "../channel.ts";
import { type Census, isLocal, type Network, serverOf } from "../network.ts";
import type { PersistentMap } from "../persistent.ts";
import { MARKERS, type Removal, removalKey } from "../removal.ts";
import { isOperator, shownHost, type User, type UserId } from "../user.ts";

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

/**
 * Stores users who have joined a channel. Their nicks and modes are unchanged, and so are the
 * indexes.
 */
export function putMembers(network: Network, members: readonly User[]): Network {
  const users = network.users.withMutations((users) => {
    for (const user of members) users.set(user.id, user);
  });
  return { ...network, users };
}

/**
 * Removes users from the network and its channels. Each map is copied only once, however many users
 * a split takes.
 */
export function removeUsers(network: Network, leaving: readonly User[], time: number): Network {
  const byChannel = new Map<Folded, UserId[]>();
  for (const { id, channels } of leaving) {
    for (const key of channels) {
      if (!byChannel.get(key)?.push(id)) byChannel.set(key, [id]);
    }
  }
  let left = network;
  for (const [key, ids] of byChannel) {
    const channel = left.channels.get(key)!;
    const rankSettings = channel.rankSettings.deleteAll(ids);
    left = putChannel(left, { ...channel, members: without(channel.members, ids), rankSettings });
  }
  for (const user of leaving.slice(-LIMITS.whowasEntries)) left = rememberNick(left, user, time);
  return {
    ...left,
    users: without(network.users, leaving.map(({ id }) => id)),
    nicks: without(network.nicks, leaving.map(({ nick }) => foldCase(nick))),
    census: leaving.reduce((census, user) => count(census, user, -1), left.census),
  };
}

/** The map without some keys, all of which it must hold. */
function without<K, V>(map: PersistentMap<K, V>, keys: readonly K[]): PersistentMap<K, V> {
  if (keys.length === map.size) return map.clear();
  return map.withMutations((rest) => keys.forEach((key) => rest.delete(key)));
}

/** Stores a channel, or drops it where it is empty and neither persistent nor registered. */
export function putChannel(network: Network, channel: Channel): Network {
  const { channels, census } = network;
  const stays = channel.members.size > 0 || outlastsMembers(channel);
  const step = Number(stays && isSecret(channel)) - Number(isSecret(channels.get(channel.key)));
  return {
    ...stays ? network : withEndMarker(network, channel),
    channels: stays ? channels.set(channel.key, channel) : channels.delete(channel.key),
    census: step ? { ...census, secretChannels: census.secretChannels + step } : census,
  };
}

/** Notes the end of a channel that was once kept while empty, as another server may still keep it. */
function withEndMarker(network: Network, { name, incarnation, settings }: Channel): Network {
  const loss = settings.findLast((it) => keepsChannel(it.name));
  if (!loss || isLocalChannel(name)) return network;
  const details = [name, loss.name];
  return putRemoval(network, {
    kind: "channel",
    subject: incarnation,
    details,
    version: loss.version,
  });
}

/** Stores a marker. Where there are too many of its kind, the oldest gives way. */
export function putRemoval(network: Network, removal: Removal): Network {
  let markers = network.removals[removal.kind].set(removalKey(removal), removal);
  if (markers.size > MARKERS.perKind) {
    markers = markers.delete(removalKey(markers.minBy(({ version }) => version)!));
  }
  return { ...network, removals: { ...network.removals, [removal.kind]: markers } };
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

function isSecret(channel: Channel | undefined): boolean {
  return channel?.modes.includes(CHANNEL_MODE.secret) ?? false;
}

function count(census: Census, user: User, step: 1 | -1): Census {
  if (user.service) return { ...census, services: census.services + step };
  const users = census.users + step;
  const localUsers = census.localUsers + (isLocal(user) ? step : 0);
  return {
    ...census,
    users,
    operators: census.operators + (isOperator(user) ? step : 0),
    localUsers,
    mostUsers: Math.max(census.mostUsers, users),
    mostLocalUsers: Math.max(census.mostLocalUsers, localUsers),
  };
}
