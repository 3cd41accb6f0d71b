// The lines that only a link with CONVERGE gets. docs/link-protocol.md describes them.

import type { ByteString } from "../../protocol/bytes.ts";
import { roomIn } from "../../protocol/format_message.ts";
import { pack } from "../../protocol/lists.ts";
import { type Message, withTag } from "../../protocol/message.ts";
import { rankPrefixes } from "../../protocol/ranks.ts";
import { derivedStamp } from "../../protocol/stamp.ts";
import type { Change, ChangeOf, ChannelNews } from "../../state/change.ts";
import type { Channel } from "../../state/channel.ts";
import { type Network, serverOf } from "../../state/network.ts";
import type { Removal } from "../../state/removal.ts";
import type { Setting } from "../../state/setting.ts";
import type { User, UserId } from "../../state/user.ts";
import { TAG } from "../line_tags.ts";
import type { Link } from "../link.ts";
import { ownName, targetName } from "./user_ids.ts";

/** What stands for `NO_VERSION` in a parameter, which can't be empty. */
export const NO_VERSION_WORD = "*";

/** What to tell of a channel. The entrants are on the sender's side. */
type News = Omit<ChannelNews, "entrants"> & { readonly entrants: Iterable<UserId> };

/**
 * The lines that tell a peer of a change. Undefined where they are the same as on a link without
 * CONVERGE.
 */
export function renderVersioned(
  change: Change,
  link: Link,
  network: Network,
): Message[] | undefined {
  switch (change.kind) {
    case "channelUpdated":
      return updateLines(change, link, network);
    case "renamed":
    case "nickRenewed":
      return [renameLine(change.user, link)];
    case "removalNoted":
      return [removedLine(change.removal)];
    case "reincarnated": {
      const { before, channel: { name, created, incarnation }, lost } = change;
      const params = [name, `${created}`, incarnation, before.incarnation];
      return lost ? [] : [{ command: "IDENTITY", params, bare: true }];
    }
    // A "channelUpdated" or a "removalNoted" follows each of these, with the versions.
    case "channelOpened":
    case "joined":
    case "topic":
    case "channelModes":
    case "unbanned":
      return [];
    default:
      return undefined;
  }
}

function updateLines(change: ChangeOf<"channelUpdated">, link: Link, network: Network): Message[] {
  const { by, channel, stamp } = change;
  const news = { ...change, entrants: change.entrants.map(({ id }) => id) };
  let count = 0;
  return channelLines(network, link, channel, news).map((line) => {
    if (line.command !== "CHANNEL") return line;
    let own: Message = { ...line, source: ownName(by, link.dialect) };
    if (by.kind === "user") own = withTag(own, TAG.server, serverOf(network, by).name);
    return count++ === 0 ? own : withTag(own, "msgid", derivedStamp(stamp, `line${count}`).id);
  }).toArray();
}

/** All that is known of a channel, with those of its members that the peer has yet to learn. */
export function stateLines(
  network: Network,
  link: Link,
  channel: Channel,
  entrants: Iterable<UserId> = [],
): Generator<Message> {
  const ranks = [...channel.rankSettings.values()].flat();
  return channelLines(network, link, channel, {
    settings: channel.settings,
    ranks,
    entrants,
    whole: true,
  });
}

/**
 * The lines for news of a channel. Each CHANNEL line applies the SET and RANK lines before it. The
 * settings come first, so that no member arrives before the modes. The ranks come last, because
 * they hold only for members.
 */
export function* channelLines(
  network: Network,
  link: Link,
  { name, created, incarnation, members }: Channel,
  { settings, ranks, entrants, whole }: News,
): Generator<Message> {
  let isFirst = true;
  const closing = (list: ByteString): Message => {
    const extent = whole && isFirst ? "whole" : "part";
    return { command: "CHANNEL", params: [name, `${created}`, incarnation, extent, list] };
  };
  for (const setting of settings) yield setLine(setting);
  const entries = Iterator.from(entrants).map((id) => rankPrefixes(members.get(id)!, true) + id);
  for (const list of pack(entries, roomIn(closing("")) - SOURCE_BYTES, ",")) {
    yield closing(list);
    isFirst = false;
  }
  for (const { user: id, rank, add, version } of ranks) {
    const user = network.users.get(id);
    if (user) {
      yield {
        command: "RANK",
        params: [sign(add) + rank, targetName(user, link), version],
        bare: true,
      };
    }
  }
  if (isFirst || ranks.length > 0) yield closing("");
}

/** The longest server name, with its colon and its space. */
const SOURCE_BYTES = 65;

const sign = (add: boolean): ByteString => add ? "+" : "-";

/** All but the value is in tags, so that the longest topic still fits. */
function setLine({ name, add, value, setter, time, version }: Setting): Message {
  const tags = new Map([[TAG.version, version], [TAG.setter, `${time},${setter}`]]);
  return { tags, command: "SET", params: [sign(add) + name, value] };
}

/** The line that gives a user of either side their present nick. */
export function renameLine(user: User, link: Link): Message {
  return {
    command: "RENAME",
    params: [targetName(user, link), user.nick, user.nickVersion],
    bare: true,
  };
}

/** The line that passes on the marker of a removal. */
export function removedLine({ kind, subject, version, details }: Removal): Message {
  return {
    command: "REMOVED",
    params: [kind, subject, version || NO_VERSION_WORD, ...details],
    bare: true,
  };
}
