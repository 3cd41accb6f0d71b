// A server without CONVERGE forgets a registered channel when it empties. These lines remind it.

import type { ByteString } from "../../protocol/bytes.ts";
import type { Folded } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import { visibleChange } from "../../state/apply/settings.ts";
import type { Change } from "../../state/change.ts";
import { type Channel, isRegistered, outlastsMembers } from "../../state/channel.ts";
import { thisServer } from "../../state/network.ts";
import type { Dialect } from "../dialect.ts";
import type { Peers } from "../peers.ts";
import { chaninfoLine, modeLines } from "./channels.ts";

type Lines = (source: ByteString, channel: Channel, dialect: Dialect) => Iterable<Message>;

/** Follows a registered channel that gets its first member, loses its last, or ends. */
export function renewRegistered(peers: Peers, change: Change): void {
  if (change.kind === "parted" || change.kind === "kicked") {
    reopenIfKeyed(peers, change.channel.key);
  } else if (change.kind === "quit") {
    change.user.channels.forEach((key) => reopenIfKeyed(peers, key));
  }
  if (change.kind !== "channelUpdated") return;
  const { before, channel, entrants } = change;
  if (before?.members.size !== 0 || !isRegistered(before)) return;
  if (entrants.length > 0) resend(peers, channel.key);
  else if (!outlastsMembers(channel)) send(peers, channel, clearingLines);
}

/** Sends the modes, lists and topic again, since the peer may have just made the channel anew. */
function resend(peers: Peers, key: Folded): void {
  // A member whom the channel doesn't admit is kicked first, and never sees its key or its topic.
  queueMicrotask(() => {
    const channel = peers.host.live.network().channels.get(key);
    if (channel?.members.size) send(peers, channel, settingLines);
  });
}

/**
 * Makes the peers open an emptied channel again, if it has a key. A JOIN crosses a link without its
 * key, so only the server of the user who joins can check that.
 */
function reopenIfKeyed(peers: Peers, key: Folded): void {
  const channel = peers.host.live.network().channels.get(key);
  if (channel?.password === undefined || channel.members.size > 0 || !isRegistered(channel)) return;
  // Waits for the rest of the commit, so that no member is still there to see the key.
  queueMicrotask(() => {
    if (peers.host.live.network().channels.get(key) === channel) send(peers, channel, openingLines);
  });
}

function send({ host, byServer }: Peers, channel: Channel, lines: Lines): void {
  const source = thisServer(host.live.network()).name;
  for (const link of byServer.values()) {
    if (link.dialect.converge) continue;
    for (const line of lines(source, channel, link.dialect)) link.send(line);
  }
}

function openingLines(source: ByteString, channel: Channel, dialect: Dialect): Message[] {
  if (!dialect.chaninfo) return [];
  return [chaninfoLine(source, channel), ...settingLines(source, channel, dialect)];
}

/**
 * Removes all modes and the topic of an empty channel that a CHANINFO has made, since no line can
 * end it.
 */
function clearingLines(source: ByteString, channel: Channel, dialect: Dialect): Message[] {
  if (!dialect.chaninfo) return [];
  const changes = channel.settings.flatMap((it) =>
    visibleChange(channel, { ...it, add: false }) ?? []
  );
  const topic = { source, command: "TOPIC", params: [channel.name, ""] };
  return [...modeLines(source, channel, changes, dialect), ...channel.topic ? [topic] : []];
}

function* settingLines(source: ByteString, channel: Channel, dialect: Dialect): Generator<Message> {
  const changes = channel.settings
    .filter(({ add, name }) => add && name.length === 1)
    .map(({ add, name, value }) => ({ add, mode: name, param: value || undefined }));
  yield* modeLines(source, channel, changes, dialect);
  if (channel.topic) yield { source, command: "TOPIC", params: [channel.name, channel.topic.text] };
}
