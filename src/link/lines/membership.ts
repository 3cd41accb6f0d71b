import { foldCase } from "../../protocol/fold_case.ts";
import { splitList } from "../../protocol/lists.ts";
import { isModelessChannel } from "../../protocol/names.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { leadingRanks } from "../../protocol/ranks.ts";
import { invitationAdmits } from "../../rules/moderating.ts";
import type { Entrant } from "../../state/event.ts";
import { findUser, isLocal, nameOf } from "../../state/network.ts";
import { linkCommand } from "../command.ts";
import { findTarget, ownName } from "../converge/user_ids.ts";
import { routeTo } from "../routes.ts";
import { ignore } from "../run_command.ts";
import { adopt } from "./channels.ts";
import { findVictim } from "./collisions.ts";
import { mayContact, reply } from "./replies.ts";
import { findShared, isSharedName } from "./shared_channels.ts";

/** JOIN. A BEL stands between a channel and the ranks with which the user enters it. */
export const join = linkCommand({
  name: "JOIN",
  from: "user",
  params: { min: 1, max: 2 },
  run(context, [list]) {
    const { source: { id: user, channels }, commit } = context;
    if (list === "0") {
      for (const channel of channels) commit({ kind: "part", user, channel, reason: "" });
      return;
    }
    for (const item of splitList(list)) {
      const [name = "", given = ""] = item.split("\x07");
      const ranks = isModelessChannel(name) ? "" : given;
      // Only a JOIN that creates the channel has a rank. CHANINFO has described any other channel.
      const admission = context.link.dialect.chaninfo && given === "" ? "checked" : undefined;
      if (!isSharedName(name)) ignore(context, "invalid channel");
      else commit({ kind: "join", user, name, ranks, admission });
    }
  },
});

export const njoin = linkCommand({
  name: "NJOIN",
  from: "server",
  params: { min: 2, max: 2 },
  run(context, [name, list]) {
    const { link, source, network, commit } = context;
    if (!isSharedName(name)) return ignore(context, "invalid channel");
    const entrants: Entrant[] = [];
    for (const item of splitList(list)) {
      const ranks = leadingRanks(item);
      const user = findUser(network(), item.slice(ranks.length));
      // After a collision the nick is nobody's, or someone else's.
      if (user && routeTo(network(), user) === link.server.id) {
        entrants.push({ user: user.id, ranks });
      }
    }
    const isKnown = link.registeredChannels.has(foldCase(name));
    const admission = !link.dialect.chaninfo ? undefined : isKnown ? "checked" : "unchecked";
    commit({ kind: "joinAll", by: source.id, name, entrants, admission });
    const info = link.channelInfos.get(foldCase(name));
    if (!info || !findShared(context, name)) return;
    link.channelInfos.delete(info.channel);
    adopt(context, info);
  },
});

export const part = linkCommand({
  name: "PART",
  from: "user",
  params: { min: 1, max: 2 },
  run({ host, source, commit }, [list, given = ""]) {
    const reason = host.config.options.morePrivacy ? "" : given;
    for (const name of splitList(list)) {
      commit({ kind: "part", user: source.id, channel: foldCase(name), reason });
    }
  },
});

/** KICK, with one channel for all its nicks, or one for each. */
export const kick = linkCommand({
  name: "KICK",
  from: "anyone",
  params: { min: 2, max: 3 },
  run(context, [channelList, nickList, reason]) {
    const { link, source, network, commit } = context;
    const names = splitList(channelList);
    for (const [index, nick] of splitList(nickList).entries()) {
      const channel = findShared(context, names[index] ?? channelList);
      const user = findVictim(context, nick);
      if (!user || !channel?.members.has(user.id)) continue;
      const why = reason ?? nameOf(source);
      // The KICK may have crossed a PART and a new JOIN of our user, after which the peer would see
      // them as a member. This PART makes both sides agree that they are out.
      if (link.dialect.tags && routeTo(network(), user) !== link.server.id) {
        link.send({
          source: ownName(user, link.dialect),
          command: "PART",
          params: [channel.name, why],
        });
      }
      commit({ kind: "kick", by: source.id, user: user.id, channel: channel.key, reason: why });
    }
  },
});

export const invite = linkCommand({
  name: "INVITE",
  from: "user",
  params: { min: 2, max: 2 },
  run(context, [nick, name]) {
    const { link, source, network, commit } = context;
    const user = findTarget(network(), link, nick);
    if (!user || !isSharedName(name) || !mayContact(context, user, "INVITE")) return;
    const channel = findShared(context, name);
    const admits = channel !== undefined && invitationAdmits(source, channel, user);
    commit({ kind: "invite", by: source.id, user: user.id, name, admits });
    if (!isLocal(user)) return;
    reply(context, replies.inviting(user.nick, channel?.name ?? name));
    if (user.away !== undefined) reply(context, replies.away(user.nick, user.away));
  },
});
