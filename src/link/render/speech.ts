import type { ByteString } from "../../protocol/bytes.ts";
import { matchesMask } from "../../protocol/masks.ts";
import type { Message, Tags } from "../../protocol/message.ts";
import { CONCAT_TAG, plainTexts } from "../../protocol/multiline.ts";
import { holdsAtLeast, rankPrefixes } from "../../protocol/ranks.ts";
import { withSpeaker } from "../../protocol/relayed_names.ts";
import type { ChangeOf } from "../../state/change.ts";
import type { Speech } from "../../state/event.ts";
import { type Actor, type Network, serverOf } from "../../state/network.ts";
import { shownHost, type User } from "../../state/user.ts";
import { ownName, targetName } from "../converge/user_ids.ts";
import { TAG } from "../line_tags.ts";
import type { Link } from "../link.ts";
import { routesOf, routeTo } from "../routes.ts";

export function toChannel(
  { by, channel, speech, least }: ChangeOf<"saidToChannel">,
  link: Link,
  network: Network,
): Message[] {
  if (!link.members.has(channel.key)) return [];
  const { command, text, clientTags, relayedName } = speech;
  if (relayedName && link.dialect.converge) {
    return spoken(by, channel.name, speech, link, [TAG.relayed, relayedName]);
  }
  if (relayedName) {
    const named = { command, text: withSpeaker(relayedName, text), clientTags };
    return spoken(by, channel.name, named, link);
  }
  if (!least) return spoken(by, channel.name, speech, link);
  const recipients: User[] = [];
  // Few members of a large channel have a rank, and `forEach` passes the others fastest.
  channel.members.forEach((ranks, id) => {
    const user = ranks && holdsAtLeast(ranks, least) && network.users.get(id);
    if (user && routeTo(network, user) === link.server.id) recipients.push(user);
  });
  if (link.dialect.tags) {
    return recipients.length ? spoken(by, channel.name, speech, link, [TAG.least, least]) : [];
  }
  // The peer doesn't know STATUSMSG, and would tell the whole channel. So each member with the rank
  // gets a private message.
  const heading = `[${rankPrefixes(least, false)}${channel.name}] `;
  return textsOf(speech)
    .flatMap((text) =>
      toEach(by, recipients, { command: speech.command, text: heading + text }, link)
    );
}

export function toUser(
  { by, user, speech }: ChangeOf<"saidToUser">,
  link: Link,
  network: Network,
): Message[] {
  if (routeTo(network, user) !== link.server.id) return [];
  // Services packages listen for PRIVMSG; a hub must still check that the nick is a service's.
  const lastHop = user.server === link.server.id || !link.dialect.service;
  const command = speech.command === "SQUERY" && lastHop ? "PRIVMSG" : speech.command;
  return spoken(by, targetName(user, link), { ...speech, command }, link);
}

export function toMask(
  { by, mask, speech }: ChangeOf<"saidToMask">,
  link: Link,
  network: Network,
): Message[] {
  const ofServers = mask[0] === "$";
  const pattern = mask.slice(1);
  if (ofServers && !routesOf(network, pattern).has(link.server.id)) return [];
  if (link.dialect.tags) return spoken(by, mask, speech, link, [TAG.mask, ""]);
  // ngIRCd expects the first server to have resolved a mask.
  const recipients = Iterator.from(network.users.values()).filter((user) =>
    routeTo(network, user) === link.server.id &&
    matchesMask(pattern, ofServers ? serverOf(network, user).name : shownHost(user))
  );
  return toEach(by, recipients.toArray(), speech, link);
}

export function redaction(
  { by, channel, user, redaction: { msgid, least, reason } }: ChangeOf<"redacted">,
  link: Link,
  network: Network,
): Message[] {
  const [destination, target] = channel ? ["*", channel.name] : [user?.nick, user?.nick];
  if (!link.dialect.encap || !destination || !target) return [];
  if (!routesOf(network, destination).has(link.server.id)) return [];
  const params = [destination, "REDACT", target, msgid, least ?? "*", reason ?? ""];
  return [{ source: ownName(by, link.dialect), command: "ENCAP", params }];
}

/**
 * Sends a private copy to each user. Services get none, because they would take it for a command.
 */
function toEach(by: Actor, users: readonly User[], speech: Speech, link: Link): Message[] {
  return users.flatMap((user) => user.service ? [] : spoken(by, user.nick, speech, link));
}

function spoken(
  by: Actor,
  target: ByteString,
  speech: Speech,
  { dialect }: Link,
  ...extraTags: [ByteString, ByteString][]
): Message[] {
  const { command, text, lines, clientTags = [] } = speech;
  const line = (tags: Tags | undefined, ...texts: ByteString[]): Message => {
    return { tags, source: ownName(by, dialect), command, params: [target, ...texts] };
  };
  if (!dialect.tags) return textsOf(speech).map((text) => line(undefined, text));
  const tags = new Map([...extraTags, ...clientTags]);
  if (!lines) return [command === "TAGMSG" ? line(tags) : line(tags, text)];
  return lines.map(({ text, concat }, index) => {
    const last = index === lines.length - 1;
    const own = new Map(last ? tags : []).set(TAG.line, last ? "last" : "more");
    return line(concat ? own.set(CONCAT_TAG, "") : own, text);
  });
}

/** The texts that stand for a message on a link without tags. */
export function textsOf({ command, text, lines }: Speech): ByteString[] {
  if (command === "TAGMSG") return [];
  return lines ? plainTexts(lines) : [text];
}
