import type { ByteString } from "../../protocol/bytes.ts";
import { type Message, withTag } from "../../protocol/message.ts";
import { formatModeChanges } from "../../protocol/mode_changes.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { derivedStamp } from "../../protocol/stamp.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import { type Actor, nameOf, serverOf, thisServer } from "../../state/network.ts";
import { hasExpired } from "../../state/server_ban.ts";
import type { User } from "../../state/user.ts";
import { renderVersioned } from "../converge/render.ts";
import { ownName, targetName } from "../converge/user_ids.ts";
import type { Dialect } from "../dialect.ts";
import { TAG } from "../line_tags.ts";
import type { Link } from "../link.ts";
import { routesOf, routeTo } from "../routes.ts";
import type { Circumstances } from "../translator.ts";
import { glineLine } from "./burst.ts";
import { chaninfoLine, joinLines, type Member, modeLines, njoinLines } from "./channels.ts";
import { redaction, toChannel, toMask, toUser } from "./speech.ts";
import {
  awayText,
  changedUserInfo,
  introduction,
  metadataLines,
  serverLine,
  userDetails,
} from "./users.ts";

/** The lines that tell one link of a change, in its dialect. Empty where it needn't know. */
export function render(
  change: Change,
  link: Link,
  { network, now, here }: Circumstances,
): Message[] {
  const { dialect } = link;
  const versioned = dialect.converge && renderVersioned(change, link, network);
  if (versioned) return versioned;
  const line = (by: Actor, command: ByteString, ...params: ByteString[]): Message => {
    return { source: ownName(by, dialect), command, params };
  };
  /**
   * Tags lines with their user's server. The peer must apply them even if it has killed that user
   * meanwhile, and then takes the server as their source.
   */
  const withServerTag = (by: Actor, lines: Message[]): Message[] =>
    dialect.tags && by.kind === "user"
      ? lines.map((it) => withTag(it, TAG.server, serverOf(network, by).name))
      : lines;

  switch (change.kind) {
    case "saidToChannel":
      return toChannel(change, link, network);
    case "saidToUser":
      return toUser(change, link, network);
    case "saidToMask":
      return toMask(change, link, network);
    case "redacted":
      return here ? redaction(change, link, network) : [];
    case "wallops":
      return [line(change.by, "WALLOPS", change.text)];
    case "introduced": {
      const lines = introduction(change.user, serverOf(network, change.user), dialect);
      return here ? [...lines, ...userDetails(change.user, dialect)] : lines;
    }
    case "renamed":
      return [line(change.before, "NICK", change.user.nick)];
    case "userModes": {
      const { by, user, changes } = change;
      return [line(by, "MODE", targetName(user, link), ...formatModeChanges(changes))];
    }
    case "away": {
      const { before, user } = change;
      const lines = here ? awayText(user, dialect) : [];
      if (before.modes === user.modes) return lines;
      const mode = (user.away === undefined ? "-" : "+") + USER_MODE.away;
      return [...lines, line(user, "MODE", ownName(user, dialect), mode)];
    }
    case "profile": {
      const { by, before, user } = change;
      const source = serverOf(network, by).name;
      return [
        ...metadataLines(source, before, user, dialect, targetName(user, link)),
        ...changedUserInfo(before, user, dialect),
      ];
    }
    case "quit": {
      const { user, killer, reason, split } = change;
      if (split) return [];
      if (!killer) return [line(user, "QUIT", reason)];
      return withServerTag(killer, [
        withVictimTag(user, link, line(killer, "KILL", targetName(user, link), reason)),
      ]);
    }
    case "channelOpened":
      return dialect.chaninfo ? [chaninfoLine(thisServer(network).name, change.channel)] : [];
    case "reincarnated":
    case "channelUpdated":
    case "removalNoted":
    case "nickRenewed":
      // These are for links that carry versions.
      return [];
    case "joined": {
      const { by, user, channel, ranks, group } = change;
      if (by) return user === group[0] ? groupLines(by.name, change, dialect) : [];
      return joinLines(serverOf(network, user).name, channel, [user.nick, ranks], dialect);
    }
    case "parted":
      return [line(change.user, "PART", change.channel.name, change.reason)];
    case "kicked": {
      const { by, channel, user, reason } = change;
      return withServerTag(by, [
        withVictimTag(user, link, line(by, "KICK", channel.name, targetName(user, link), reason)),
      ]);
    }
    case "topic": {
      const { by, channel } = change;
      return withServerTag(by, [line(by, "TOPIC", channel.name, channel.topic?.text ?? "")]);
    }
    case "channelModes": {
      const { by, channel, changes } = change;
      return withServerTag(by, modeLines(nameOf(by), channel, changes, dialect));
    }
    case "invited": {
      const { by, user, name, channel } = change;
      // Members behind a link with TAGS may have invite-notify.
      const needed = routeTo(network, user) === link.server.id ||
        (dialect.tags && channel && link.members.has(channel.key));
      return needed ? [{ ...line(by, "INVITE", targetName(user, link), name), bare: true }] : [];
    }
    case "banned":
    case "unbanned": {
      const { by, ban } = change;
      if (ban.scope !== "G" || dialect.protocol !== "IRC+") return [];
      if (change.kind === "banned") {
        return withServerTag(by, [glineLine(ownName(by, dialect), ban, now, dialect)]);
      }
      // Each server lets a G-line expire by itself.
      if (hasExpired(ban, now)) return [];
      return withServerTag(by, [{ ...line(by, "GLINE", ban.mask), bare: true }]);
    }
    case "serverAdded":
      return [serverLine(change.server, change.uplink, dialect)];
    case "split":
      return squitLines(change, link);
    case "relayed": {
      const { by, toward, message: { command, params, bare } } = change;
      return toward.route === link.server.id
        ? [{ source: ownName(by, dialect), command, params, bare }]
        : [];
    }
    case "encapsulated": {
      const { by, destination, subcommand, params } = change;
      if (!dialect.encap || !routesOf(network, destination).has(link.server.id)) return [];
      return [{ ...line(by, "ENCAP", destination, subcommand, ...params), bare: true }];
    }
  }
}

/** An NJOIN is passed on whole, so that a burst costs the next server no more than this one. */
function groupLines(
  source: ByteString,
  { channel, group, stamp }: ChangeOf<"joined">,
  dialect: Dialect,
): Message[] {
  const members = group.map(({ id, nick }): Member => [nick, channel.members.get(id)!]);
  // If it takes several lines, each needs a message id of its own.
  return [...njoinLines(source, channel, members, dialect)].map((line, index) =>
    dialect.tags && index > 0 ? withTag(line, "msgid", derivedStamp(stamp, `${index}`).id) : line
  );
}

function withVictimTag(victim: User, { dialect, peerIds }: Link, message: Message): Message {
  const id = dialect.converge ? undefined : peerIds.get(victim.id);
  return id === undefined ? message : withTag(message, TAG.victim, id);
}

/**
 * RFC 2813 wants a SQUIT for each server that is lost. A peer with TAGS gets only one, so that its
 * clients see the split as one batch.
 */
function squitLines({ split, servers, reason }: ChangeOf<"split">, link: Link): Message[] {
  return (link.dialect.tags ? [split.far] : servers.toReversed())
    .map(({ name }) => ({ source: split.near.name, command: "SQUIT", params: [name, reason] }));
}
