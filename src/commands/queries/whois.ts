import type { Config } from "../../config/config.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { hasCapability } from "../../protocol/capabilities.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { pack, splitList } from "../../protocol/lists.ts";
import { hasWildcard, matchesMask } from "../../protocol/masks.ts";
import { CHANNEL_MODE, USER_MODE } from "../../protocol/modes.ts";
import { isLocalChannel } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { addressed, type Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { rankPrefixes } from "../../protocol/ranks.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import {
  seesDetails,
  seesEveryMember,
  seesIdleTime,
  seesMember,
  seesUser,
} from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import { channelsOf, isLocal, type Network, serverOf } from "../../state/network.ts";
import { hasPrivilege, isOperator, shownHost, type User } from "../../state/user.ts";
import { query } from "../command.ts";
import type { QueryContext, Report } from "../context.ts";
import { usePrivilege } from "../privileges.ts";
import { findUserOrService } from "../services/directory.ts";

export const MAX_MATCHES = 10;

export const whois = query({
  name: "WHOIS",
  params: { min: 0, max: 2 },
  penalty: 1,
  serverParam: (count) => count === 2 ? 0 : undefined,
  showsMoreWith: ["addresses", "channels"],
  help: "WHOIS [<server>] <nick or mask>[,...]\n" +
    "Describe users. Only their own server knows their idle time: ask it with WHOIS nick nick.",
  run(context, params) {
    const list = params.at(-1);
    if (!list) return context.reply(errors.noNicknameGiven());
    return context.stream(report(context, context.network(), list));
  },
});

function* report(context: QueryContext, network: Network, list: ByteString): Report {
  for (const mask of splitList(list).slice(0, LIMITS.whoisTargets)) {
    const found = yield* matching(context, network, mask);
    if (found.length === 0) yield errors.noSuchNick(mask);
    for (const user of found) yield* describe(context, network, user);
  }
  yield replies.endOfWhois(list);
}

function* matching(
  { ircd, user: asker }: QueryContext,
  network: Network,
  mask: ByteString,
): Generator<number, User[]> {
  if (!hasWildcard(mask)) return [findUserOrService(ircd, network, mask) ?? []].flat();
  const found: User[] = [];
  for (const user of network.users.values()) {
    if (matchesMask(mask, user.nick) && seesUser(asker, user)) found.push(user);
    if (found.length === MAX_MATCHES) break;
    yield 1;
  }
  return found;
}

function* describe(context: QueryContext, network: Network, user: User): Generator<Numeric> {
  const { ircd, config, user: asker } = context;
  const { nick, modes } = user;
  const server = serverOf(network, user);
  const { lastSpoke, signedOn } = ircd.sessions.byUser.get(user.id) ?? {};
  yield replies.whoisUser(nick, user.username, shownHost(user), user.realname);
  yield replies.whoisServer(nick, server.name, server.info);
  yield* channelReplies(context, network, user);
  if (user.service) yield replies.whoisService(nick);
  else if (isOperator(user)) yield replies.whoisOperator(nick);
  if (modes.includes(USER_MODE.bot)) yield replies.whoisBot(nick);
  if (user.secure) yield replies.whoisSecure(nick);
  if (user.fingerprint) yield replies.whoisFingerprint(nick, user.fingerprint);
  if (modes.includes(USER_MODE.registered)) yield replies.whoisRegistered(nick);
  if (user.account) yield replies.whoisAccount(nick, user.account);
  for (const feature of ircd.features.active) yield* feature.whoisReplies?.(context, user) ?? [];
  if (user.address && seesDetails(asker, user, config)) {
    if (asker.id !== user.id) usePrivilege(context, "addresses", `WHOIS ${nick}`);
    yield replies.whoisHost(nick, user.realHost ?? user.host, user.address);
    yield replies.whoisModes(nick, modes);
  }
  if (lastSpoke && signedOn && seesIdleTime(asker, user, config)) {
    const idle = toSeconds(ircd.clock.now() - lastSpoke);
    yield replies.whoisIdle(nick, idle, toSeconds(signedOn));
  }
  if (user.away !== undefined) yield replies.away(nick, user.away);
}

function channelReplies(context: QueryContext, network: Network, user: User): Iterable<Numeric> {
  const { config, user: asker, capabilities } = context;
  const channels = shownChannels(network, asker, user, config);
  const isByPrivilege = isOperator(asker) && asker.id !== user.id &&
    channels.length > shownChannels(network, { ...asker, privileges: [] }, user, config).length;
  if (isByPrivilege) usePrivilege(context, "channels", `WHOIS ${user.nick}`);
  const allRanks = hasCapability(capabilities, "multi-prefix");
  const entries = channels
    .map(({ name, members }) => rankPrefixes(members.get(user.id)!, allRanks) + name);
  const empty = addressed(config.global.name, asker.nick, replies.whoisChannels(user.nick, ""));
  return pack(entries, roomIn(empty)).map((text) => replies.whoisChannels(user.nick, text));
}

function shownChannels(network: Network, asker: User, user: User, config: Config): Channel[] {
  if (user.modes.includes(USER_MODE.hideChannels) && !hasPrivilege(asker, "channels")) return [];
  const seesAll = asker.id === user.id || seesEveryMember(asker, config);
  return channelsOf(network, user)
    .filter(({ name }) => isLocal(asker) || !isLocalChannel(name))
    .filter((channel) =>
      seesMember(asker, channel, user, config) ||
      (seesAll && !channel.modes.includes(CHANNEL_MODE.secret))
    );
}
