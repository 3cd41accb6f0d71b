// What users and operators do in the simulation. Few names, so that servers keep meeting on them.

import { withProfileKey } from "../../../src/protocol/profile_keys.ts";
import { liftingOfExpired } from "../../../src/features/timed_entries/entry_timers.ts";
import { refuseJoin } from "../../../src/rules/joining.ts";
import { findUser, isLocal } from "../../../src/state/network.ts";
import { THIS_SERVER } from "../../../src/state/server.ts";
import { BY_OPERATOR } from "./world.ts";

const NICKS = ["al", "AL", "bo", "cy", "di", "ed", "flo", "gus"];
const CHANNELS = ["#x", "#y"];
const MASKS = ["al!*@*", "AL!*@*", "bo!*@*", "*!*@elsewhere"];
const ENTRIES = [...MASKS, "t:5s:al!*@*", "t:1m:al!*@*", "t:20s:bo!*@*"];
const PARAMS = {
  k: ["one", "two"],
  l: ["3", "9"],
  j: ["1:5", "3:9"],
  W: ["2", "7"],
  b: ENTRIES,
  e: ENTRIES,
  I: ENTRIES,
};

/**
 * Each action with its weight. It gives an event, or nothing where it is not possible. `user` is a
 * user of this server, `channel` any channel, and `member` one of its members on any server.
 */
const ACTIONS = [
  [10, function connect({ live, network, random }) {
    const nick = random.pick(NICKS);
    if (findUser(network, nick) || network.census.localUsers >= 3) return;
    const account = random.pick([undefined, undefined, nick, "other"]);
    const id = live.newId();
    // The user name tells two users apart, should servers give their nicks the other way round.
    const names = { nick, username: `u${id}`, host: "h", realname: "r", account };
    return { kind: "introduce", user: { id, server: THIS_SERVER, ...names } };
  }],
  [16, function join({ network, user, config, random }) {
    const name = random.pick(CHANNELS);
    const channel = network.channels.get(name);
    const attempt = { user, name, channel, key: random.pick(PARAMS.k), personalKeys: [] };
    if (!user || refuseJoin(attempt, config)) return;
    return { kind: "join", user: user.id, name, ranks: channel ? "" : "o" };
  }],
  [12, function part({ user, random }) {
    return user && { kind: "part", user: user.id, channel: random.pick(CHANNELS), reason: "" };
  }],
  [8, ({ user, random }) => user && { kind: "nick", user: user.id, nick: random.pick(NICKS) }],
  [2, ({ user }) => user && { kind: "quit", user: user.id, reason: "" }],
  [
    1,
    ({ by, member }) =>
      member && { kind: "quit", user: member.id, reason: BY_OPERATOR, killer: by },
  ],
  [
    1,
    ({ user, random }) =>
      user && { kind: "away", user: user.id, text: random.pick([undefined, "out"]) },
  ],
  [1, function userMode({ user, random }) {
    return user &&
      {
        kind: "userModes",
        by: user.id,
        user: user.id,
        changes: [{ add: random.pick([true, false]), mode: "R" }],
      };
  }],
  [1, function logIn({ user, random }) {
    return user &&
      { kind: "profile", by: THIS_SERVER, user: user.id, fields: { account: random.pick(NICKS) } };
  }],
  [2, function profileKey({ user, random }) {
    if (!user) return;
    const [key, value] = [random.pick(["avatar", "url"]), random.pick([undefined, "", "a", "b c"])];
    const fields = { profileKeys: withProfileKey(user.profileKeys, key, value) };
    return { kind: "profile", by: user.id, user: user.id, fields };
  }],
  [1, function relayMessage({ user, channel }) {
    const speech = { command: "PRIVMSG", text: "hi", relayedName: "al/x" };
    return user && channel && { kind: "sayToChannel", by: user.id, channel: channel.key, speech };
  }],
  [5, function kick({ by, channel, member }) {
    return member && { kind: "kick", by, user: member.id, channel: channel.key, reason: "" };
  }],
  [5, function topic({ by, channel, random }) {
    return channel &&
      { kind: "topic", by, channel: channel.key, text: random.pick(["", "a", "b c"]) };
  }],
  [2, function text({ by, channel, random }) {
    const value = random.pick([undefined, "a", "b c"]);
    return channel && { kind: "channelSetting", by, channel: channel.key, name: "meta/url", value };
  }],
  [22, function mode({ by, channel, member, random }) {
    const changes = Array.from({ length: 1 + random.below(2) }, () => {
      const mode = random.pick("imstRPPkljWbbbeIooov");
      const param = "ov".includes(mode) ? member?.nick : PARAMS[mode] && random.pick(PARAMS[mode]);
      return { add: random.pick([true, false]), mode, param };
    });
    return channel && { kind: "channelModes", by, channel: channel.key, changes };
  }],
  // Of all modes, ranks need the most for two changes to cross: the same member on two servers.
  [20, function flipVoice({ by, channel, member }) {
    if (!member) return;
    const add = !channel.members.get(member.id).includes("v");
    const changes = [{ add, mode: "v", param: member.nick }];
    return { kind: "channelModes", by, channel: channel.key, changes };
  }],
  // The timer of timed entries. Each server's runs at its own moment, and by its own clock.
  [4, function liftEntries({ channel, now }) {
    return channel && liftingOfExpired(channel, now);
  }],
  [1, ({ random }) => ({ kind: "openChannel", name: random.pick(CHANNELS) })],
  [2, function gline({ random }) {
    const ban = { scope: "G", mask: random.pick(MASKS), reason: random.pick(["a", "b"]) };
    return { kind: "ban", by: THIS_SERVER, ban };
  }],
  [2, ({ random }) => ({ kind: "unban", by: THIS_SERVER, scope: "G", mask: random.pick(MASKS) })],
].flatMap(([weight, action]) => Array(weight).fill(action));

/** Has something happen on one server. */
export function act({ world, name, live, network, skew }, random) {
  const user = random.pick([...network.users.values()].filter(isLocal));
  const channel = network.channels.get(random.pick(CHANNELS));
  const member = network.users.get(random.pick([...channel?.members.keys() ?? []]));
  const by = user?.id ?? THIS_SERVER;
  const scene = { live, network, config: world.config, random, user, by, channel, member };
  const event = random.pick(ACTIONS)({ ...scene, now: world.time + skew });
  if (!event) return;
  world.trace?.(`${name} does ${JSON.stringify(event)}`);
  live.commit(event);
}
