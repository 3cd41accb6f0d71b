import { shownChange } from "../protocol/account_entries.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { CAP } from "../protocol/capabilities.ts";
import { isCtcpRequest } from "../protocol/message.ts";
import { formatModeChanges } from "../protocol/mode_changes.ts";
import { CHANNEL_MODE, USER_MODE } from "../protocol/modes.ts";
import { RANK, rankPrefixes } from "../protocol/ranks.ts";
import { derivedStamp, type Stamp } from "../protocol/stamp.ts";
import type { Change, ChangeOf } from "../state/change.ts";
import type { Speech } from "../state/event.ts";
import type { Actor } from "../state/network.ts";
import { THIS_SERVER } from "../state/server.ts";
import type { Announcement } from "./announcement.ts";
import { type Audience, type Envelope, line } from "./envelope.ts";
import { awayLine, differences } from "./render_differences.ts";

/** What clients are told of a change, and which of them. The first envelope is the main one. */
export function render(change: Change): Envelope[] {
  const { stamp } = change;
  switch (change.kind) {
    case "saidToChannel": {
      const { by, channel, speech, least } = change;
      const target = rankPrefixes(least ?? "", false) + channel.name;
      const to: Audience = { kind: "channel", channel, least, actor: "excluded" };
      return withEcho({ announcement: spoken(stamp, by, target, speech), to });
    }
    case "saidToUser": {
      const { by, user, speech } = change;
      const to: Audience = { kind: "addressee", user };
      const announcement = spoken(stamp, by, user.nick, speech);
      const envelopes = withEcho({ announcement, to });
      // The sender's other devices would answer a CTCP, and what a service is told may be a secret.
      const isShared = by.kind === "user" && by.id !== user.id && !user.service &&
        !isCtcpRequest(speech.text);
      if (isShared) envelopes.push({ announcement, to: { kind: "otherSessions", user: by } });
      return envelopes;
    }
    case "saidToMask": {
      const { by, mask, speech } = change;
      const to: Audience = { kind: "mask", mask };
      return withEcho({ announcement: spoken(stamp, by, mask, speech), to });
    }
    case "redacted":
      return redacted(change);
    case "wallops": {
      const announcement = line(stamp, change.by, "WALLOPS", [change.text]);
      return [{ announcement, to: { kind: "listeners", mode: USER_MODE.wallops } }];
    }
    case "joined":
      return joined(change);
    case "parted":
      return inChannel(
        change,
        line(stamp, change.user, "PART", [change.channel.name, change.reason]),
      );
    case "kicked": {
      const params = [change.channel.name, change.user.nick, change.reason];
      return inChannel(change, line(stamp, change.by, "KICK", params));
    }
    case "topic": {
      const { by, channel, repeated } = change;
      const announcement = line(stamp, by, "TOPIC", [channel.name, channel.topic?.text ?? ""]);
      if (!repeated) return inChannel(change, announcement);
      return [{ announcement, to: { kind: "actor" } }];
    }
    case "channelModes": {
      const params = [change.channel.name, ...formatModeChanges(change.changes.map(shownChange))];
      const announcement = line(stamp, change.by, "MODE", params, { bare: true });
      return [{
        announcement,
        to: { kind: "channel", channel: change.channel, actor: "included" },
      }];
    }
    case "invited":
      return invited(change);
    case "renamed": {
      const announcement = line(stamp, change.before, "NICK", [change.user.nick]);
      return [{ announcement, to: { kind: "neighbours", user: change.user, self: true } }];
    }
    case "quit": {
      const announcement = line(stamp, change.user, "QUIT", [change.reason]);
      return [{ announcement, to: { kind: "neighbours", user: change.user, self: false } }];
    }
    case "userModes": {
      const { by, before, user, changes } = change;
      // A login here is told by 900, after registration as before it.
      if (
        by.id === THIS_SERVER &&
        changes.every(({ add, mode }) => add && mode === USER_MODE.registered)
      ) return [];
      const params = [user.nick, ...formatModeChanges(changes)];
      const announcement = line(stamp, by, "MODE", params);
      return [{ announcement, to: { kind: "user", user } }, ...differences(stamp, before, user)];
    }
    case "away":
    case "profile":
      return differences(stamp, change.before, change.user);
    case "introduced":
    case "channelOpened":
    case "reincarnated":
    case "channelUpdated":
    case "removalNoted":
    case "nickRenewed":
    case "banned":
    case "unbanned":
    case "serverAdded":
    case "split":
    case "encapsulated":
    case "relayed":
      return [];
  }
}

/** A message as its recipients get it. */
export function spoken(stamp: Stamp, by: Actor, target: ByteString, speech: Speech): Announcement {
  const { command, text } = speech;
  if (command !== "TAGMSG") return line(stamp, by, command, [target, text], { speech });
  return line(stamp, by, command, [target], { speech, bare: true, needs: CAP["message-tags"] });
}

function withEcho(envelope: Envelope): Envelope[] {
  const to: Audience = { kind: "actor", needs: CAP["echo-message"] };
  return [envelope, { announcement: envelope.announcement, to }];
}

function inChannel(
  { channel, ...change }: ChangeOf<"parted" | "kicked" | "topic">,
  announcement: Announcement,
): Envelope[] {
  const actor = change.kind === "topic" ? "included" : undefined;
  return [{ announcement, to: { kind: "channel", channel, actor } }];
}

function joined({ stamp, user, channel, ranks, by }: ChangeOf<"joined">): Envelope[] {
  const everyone: Audience = { kind: "channel", channel };
  const join = line(stamp, user, "JOIN", [channel.name, user.account ?? "*", user.realname]);
  const envelopes = [{ announcement: join, to: everyone }];
  if (user.away !== undefined) {
    envelopes.push({ announcement: awayLine(stamp, user), to: { ...everyone, except: user.id } });
  }
  if (ranks) {
    const params = [channel.name, `+${ranks}`, ...[...ranks].map(() => user.nick)];
    const mode = line(derivedStamp(stamp, "mode"), by ?? user, "MODE", params, { bare: true });
    // Those who join by themselves learn their rank from NAMES.
    envelopes.push({ announcement: mode, to: by ? everyone : { ...everyone, except: user.id } });
  }
  return envelopes;
}

function invited({ stamp, by, user, name, channel }: ChangeOf<"invited">): Envelope[] {
  const announcement = line(stamp, by, "INVITE", [user.nick, name], { bare: true });
  const invitation: Envelope = { announcement, to: { kind: "addressee", user } };
  if (!channel) return [invitation];
  const needs = CAP["invite-notify"];
  // Those who could have given the invitation themselves.
  const least = channel.modes.includes(CHANNEL_MODE.inviteOnly) ? RANK.halfOp : undefined;
  const to: Audience = { kind: "channel", channel, least, needs, except: by.id };
  return [invitation, { announcement, to }];
}

function redacted({ stamp, by, redaction, channel, user }: ChangeOf<"redacted">): Envelope[] {
  const { target, msgid, reason, least } = redaction;
  const params = [channel?.name ?? user?.nick ?? target, msgid, ...reason ? [reason] : []];
  const extras = { bare: !reason, needs: CAP["draft/message-redaction"] };
  const announcement = line(stamp, by, "REDACT", params, extras);
  if (channel) return [{ announcement, to: { kind: "channel", channel, least } }];
  if (by.kind !== "user") return [];
  const own: Envelope = { announcement, to: { kind: "user", user: by } };
  return user && user.id !== by.id
    ? [own, { announcement, to: { kind: "addressee", user } }]
    : [own];
}
