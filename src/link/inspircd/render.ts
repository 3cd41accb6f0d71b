import type { ByteString } from "../../protocol/bytes.ts";
import { upperCase } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import { formatModeChanges } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { SASL } from "../../protocol/relayed_sasl.ts";
import type { Change, ChangeOf } from "../../state/change.ts";
import type { Speech } from "../../state/event.ts";
import type { Actor } from "../../state/network.ts";
import { shownHost, type User } from "../../state/user.ts";
import { textsOf } from "../render/speech.ts";
import { routesOf, routeTo } from "../routes.ts";
import {
  awayLine,
  channelLines,
  credentialLines,
  introduction,
  joinLines,
  line,
  modeLines,
  serverLine,
  type View,
} from "./burst.ts";
import { isDeclaredUserMode } from "./modes.ts";
import { queryLines } from "./queries.ts";
import { seconds } from "./services_link.ts";

/** The lines that tell services of a change. Empty where they needn't know. */
export function render(view: View, change: Change): Message[] {
  const { network, now, link, ids, exchanges, heldNicks } = view;
  const idOf = (actor: Actor): ByteString => ids.of(network, actor);
  const isService = (user: User): boolean =>
    routeTo(network, user) === link.server.id && !heldNicks.isEnforcer(user);

  switch (change.kind) {
    case "saidToChannel": {
      const { by, channel, speech, least } = change;
      return link.members.has(channel.key) && !least ? spoken(view, by, channel.name, speech) : [];
    }
    case "saidToUser":
      return isService(change.user)
        ? spoken(view, change.by, idOf(change.user), change.speech)
        : [];
    case "introduced":
      exchanges.recognise(change.user, now);
      return introduction(view, change.user);
    case "renamed":
      return [{ ...line(view, change.user, "NICK", change.user.nick, seconds(now)), bare: true }];
    case "userModes": {
      const { before, user } = change;
      const changes = change.changes.filter(({ mode }) => isDeclaredUserMode(mode));
      const mode = line(view, user, "MODE", idOf(user), ...formatModeChanges(changes));
      return [...changes.length > 0 ? [mode] : [], ...profileLines(view, before, user)];
    }
    case "away":
      return [awayLine(view, change.user)];
    case "profile":
      return profileLines(view, change.before, change.user);
    case "quit": {
      const { user, killer, reason, split } = change;
      const lines = split || heldNicks.isEnforcer(user) ? [] : [
        killer && isService(user)
          ? line(view, killer, "KILL", idOf(user), reason)
          : line(view, user, "QUIT", reason),
      ];
      ids.forgetUser(user.id);
      return lines;
    }
    case "channelOpened":
      return [...channelLines(view, change.channel, [])];
    case "joined":
      return joined(view, change);
    case "parted":
      return [line(view, change.user, "PART", change.channel.name, change.reason)];
    case "kicked":
      return [line(view, change.by, "KICK", change.channel.name, idOf(change.user), change.reason)];
    case "topic": {
      const { by, channel: { name, topic } } = change;
      if (by.kind === "user") return [line(view, by, "TOPIC", name, topic?.text ?? "")];
      return [line(view, by, "FTOPIC", name, seconds(now), by.name, topic?.text ?? "")];
    }
    case "channelModes":
      return modeLines(view, change.by, change.channel, change.changes);
    case "invited": {
      const { by, user, name } = change;
      return isService(user) ? [line(view, by, "INVITE", idOf(user), name)] : [];
    }
    case "serverAdded":
      return [serverLine(view, change.server), line(view, change.server, "BURST", seconds(now))];
    case "split":
      return [line(view, change.split.near, "SQUIT", idOf(change.split.far), change.reason)];
    case "relayed":
      return change.toward.route === link.server.id ? relayed(view, change) : [];
    case "encapsulated": {
      const isForServices = routesOf(network, change.destination).has(link.server.id);
      const isSasl = upperCase(change.subcommand) === SASL;
      return isSasl && isForServices ? exchanges.toServices(network, change) : [];
    }
    case "saidToMask":
    case "redacted":
    case "wallops":
    case "banned":
    case "unbanned":
    case "reincarnated":
    case "channelUpdated":
    case "removalNoted":
    case "nickRenewed":
      return [];
  }
}

function spoken(view: View, by: Actor, target: ByteString, speech: Speech): Message[] {
  const command = speech.command === "NOTICE" ? "NOTICE" : "PRIVMSG";
  return textsOf(speech).map((text) => line(view, by, command, target, text));
}

function profileLines(view: View, before: User, user: User): Message[] {
  const fields = [
    ["FHOST", shownHost(before), shownHost(user)],
    ["FIDENT", before.username, user.username],
    ["FNAME", before.realname, user.realname],
  ] as const;
  return [
    ...fields.flatMap(([command, old, value]) =>
      old === value ? [] : line(view, user, command, value)
    ),
    ...credentialLines(view, before, user),
  ];
}

/** A channel's first member brings all its settings, because services forget an empty channel. */
function joined(view: View, { user, channel, group }: ChangeOf<"joined">): Message[] {
  const isFirst = channel.members.size === 1 ||
    (user === group[0] && channel.members.size === group.length);
  if (!isFirst) return [...joinLines(view, channel, [user.id])];
  if (!channel.modes.includes(CHANNEL_MODE.persistent)) view.times.forget(channel.key);
  return [...channelLines(view, channel, [user.id])];
}

function relayed(view: View, { by, message }: ChangeOf<"relayed">): Message[] {
  if (by.kind === "user") return queryLines(view, by, message);
  // A new server has answered the PING that followed its arrival, so its burst is over.
  return message.command === "PONG" ? [line(view, by, "ENDBURST")] : [];
}
