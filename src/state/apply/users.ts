import { sameName } from "../../protocol/fold_case.ts";
import { type ModeChange, withMode } from "../../protocol/mode_changes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import type { Stamp } from "../../protocol/stamp.ts";
import { changed, type Outcome } from "../change.ts";
import type { EventOf } from "../event.ts";
import { findActor, findUser, type Network } from "../network.ts";
import { createUser, DEFAULT_AWAY, type Profile } from "../user.ts";
import { justAfter, overriding, type Version } from "../version.ts";
import { addUser, rememberNick, removeUsers, replaceUser } from "./records.ts";

export function introduce(
  network: Network,
  event: EventOf<"introduce">,
  stamp: Stamp,
  version: Version,
): Outcome | undefined {
  const user = createUser(event.user, version);
  const taken = findActor(network, user.id) ?? findUser(network, user.nick);
  if (taken || !network.servers.has(user.server)) return;
  return changed(addUser(network, user), { kind: "introduced", stamp, user });
}

export function nick(
  network: Network,
  event: EventOf<"nick">,
  stamp: Stamp,
  own: Version,
): Outcome | undefined {
  const before = network.users.get(event.user);
  if (!before) return;
  const { nick, version } = event;
  if (version === undefined ? before.nick === nick : version <= before.nickVersion) return;
  const respelled = sameName(before.nick, nick);
  if (!respelled && findUser(network, nick)) return;
  // A new spelling keeps the nick's age.
  const nickVersion = version ?? (respelled ? justAfter : overriding)(before.nickVersion, own);
  const user = { ...before, nick, nickVersion };
  if (before.nick === nick) {
    return changed(replaceUser(network, before, user), { kind: "nickRenewed", stamp, user });
  }
  const remembering = respelled ? network : rememberNick(network, before, stamp.time);
  return changed(replaceUser(remembering, before, user), { kind: "renamed", stamp, before, user });
}

export function userModes(
  network: Network,
  event: EventOf<"userModes">,
  stamp: Stamp,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const before = network.users.get(event.user);
  if (!by || !before) return;
  let modes = before.modes;
  const changes: ModeChange[] = [];
  for (const change of event.changes) {
    if (modes.includes(change.mode) !== change.add) changes.push(change);
    modes = withMode(modes, change);
  }
  if (!changes.length) return;
  const away = modes.includes(USER_MODE.away) ? before.away ?? DEFAULT_AWAY : undefined;
  const user = { ...before, modes, away };
  const next = replaceUser(network, before, user);
  return changed(next, { kind: "userModes", stamp, by, before, user, changes });
}

export function away(network: Network, event: EventOf<"away">, stamp: Stamp): Outcome | undefined {
  const before = network.users.get(event.user);
  if (!before || before.away === event.text) return;
  const modes = withMode(before.modes, { add: event.text !== undefined, mode: USER_MODE.away });
  const user = { ...before, modes, away: event.text };
  return changed(replaceUser(network, before, user), { kind: "away", stamp, before, user });
}

export function profile(
  network: Network,
  event: EventOf<"profile">,
  stamp: Stamp,
): Outcome | undefined {
  const by = findActor(network, event.by);
  const before = network.users.get(event.user);
  if (!by || !before) return;
  const { account } = { ...before, ...event.fields };
  // A new account name drops the id, unless the event brings one: nobody has vouched for the new
  // name.
  const accountId = account === before.account ? before.accountId : undefined;
  const user = { ...before, accountId, ...event.fields };
  const fields = Object.keys(event.fields) as (keyof Profile)[];
  if (fields.every((field) => user[field] === before[field])) return;
  return changed(replaceUser(network, before, user), { kind: "profile", stamp, by, before, user });
}

export function quit(network: Network, event: EventOf<"quit">, stamp: Stamp): Outcome | undefined {
  const user = network.users.get(event.user);
  if (!user) return;
  const killer = event.killer === undefined ? undefined : findActor(network, event.killer);
  const next = removeUsers(network, [user], stamp.time);
  return changed(next, { kind: "quit", stamp, user, reason: event.reason, killer });
}
