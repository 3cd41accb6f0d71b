import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase, type Folded } from "../../protocol/fold_case.ts";
import type { Message } from "../../protocol/message.ts";
import { refuseJoin } from "../../rules/joining.ts";
import { apply } from "../../state/apply.ts";
import { type Channel, isOlder } from "../../state/channel.ts";
import type { ChannelReport, EventOf } from "../../state/event.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { LinkContext } from "../command.ts";
import type { Link } from "../link.ts";
import type { Peers } from "../peers.ts";
import { routeTo } from "../routes.ts";
import { channelLines, removedLine, stateLines } from "./render.ts";

const KEPT_OUT = "An older channel of this name is back, and it doesn't admit you";

/**
 * Merges a peer's report on a channel. The merge itself doesn't depend on the order of lines, but
 * channels end and members leave, and that forgets versions. The answers below make up for it.
 */
export function receiveReport(context: LinkContext, report: ChannelReport): void {
  const { peers, link, source, network, commit } = context;
  const key = foldCase(report.name);
  const event = { kind: "mergeChannel", by: source.id, ...report } as const;
  const ours = network().channels.get(key);
  const isOther = ours !== undefined && ours.incarnation !== report.incarnation;
  const knownKey = isOther && isOlder(report, ours)
    ? ours.password ?? ""
    : link.sync.awaited.get(key)?.knownKey;
  if (ours && knownKey !== undefined) removeUnadmitted(peers, event, ours, knownKey);
  const before = network().channels.get(key);
  commit(event);
  correctStaleChannel(context, report);
  const channel = network().channels.get(key);
  if (!channel) return;

  const isNew = channel.incarnation !== before?.incarnation;
  // The peer's channel may have ended meanwhile, or it may not know that the two differed.
  if (isOther && (isNew || report.whole)) sendAll(link, stateLines(network(), link, channel));
  if (!isNew) return confirmRanks(context, report, before!, channel);
  if (!report.whole && !link.sync.awaited.has(key)) {
    link.sync.awaited.set(key, { knownKey: knownKey ?? "", askers: new Set() });
  }
  // If it has ended here before, any peer may have kept it, with settings that are forgotten here.
  for (const peer of peers.byServer.values()) {
    const mayKnowMore = peer.sync.takeEnded(key) || (peer === link && !report.whole);
    if (mayKnowMore && peer.dialect.converge) {
      peer.send({ command: "SYNC", params: [channel.name], bare: true });
    }
  }
}

/**
 * Kicks the members whom the winning channel would have kept out. It comes before the merge, so that
 * they see neither its key, nor its topic, nor its members. Each server with CONVERGE judges its own
 * users, and those behind its links without it.
 */
function removeUnadmitted(
  { host: { config, live }, byServer }: Peers,
  event: EventOf<"mergeChannel">,
  { key: channelKey, name, members }: Channel,
  key: ByteString,
): void {
  const network = live.network();
  const preview = apply(network, { ...event, entrants: [] }, live.stamp()).network;
  const winner = preview.channels.get(channelKey);
  if (!winner) return;
  // They are inside already, so neither the channel's limit nor MaxJoins is a reason.
  const channel = { ...winner, limit: undefined };
  for (const id of members.keys()) {
    const user = { ...network.users.get(id)!, channels: [] };
    if (user.service || byServer.get(routeTo(network, user))?.dialect.converge) continue;
    if (!refuseJoin({ user, name, channel, key, personalKeys: [] }, config)) continue;
    live.commit({ kind: "kick", by: THIS_SERVER, user: id, channel: channelKey, reason: KEPT_OUT });
  }
}

/** Tells a peer that a channel has ended, where it still keeps it by a mode that has been removed. */
function correctStaleChannel({ link, network }: LinkContext, report: ChannelReport): void {
  const ended = network().removals.channel.get(report.incarnation);
  const kept = ended && report.settings.find(({ add, name }) => add && name === ended.details[1]);
  if (ended && kept && kept.version < ended.version) link.send(removedLine(ended));
}

/**
 * Sends back the ranks that the peer has changed for members on this side. The change may have
 * crossed a PART and a new JOIN, after which the peer has forgotten it.
 */
function confirmRanks(
  { link, network }: LinkContext,
  report: ChannelReport,
  before: Channel,
  channel: Channel,
): void {
  if (channel.rankSettings === before.rankSettings) return;
  const ranks = report.ranks.filter((setting) =>
    !link.peerIds.has(setting.user) && channel.rankSettings.get(setting.user)?.includes(setting)
  );
  const news = { settings: [], ranks, entrants: [], whole: false };
  if (ranks.length > 0) sendAll(link, channelLines(network(), link, channel, news));
}

/** Answers SYNC. If this server is itself waiting for the channel, the answer waits too. */
export function answerSync(peers: Peers, asker: Link, key: Folded): void {
  for (const link of peers.byServer.values()) {
    const awaited = link === asker ? undefined : link.sync.awaited.get(key);
    if (awaited) return void awaited.askers.add(asker.server.id);
  }
  const network = peers.host.live.network();
  const channel = network.channels.get(key);
  if (channel) sendAll(asker, stateLines(network, asker, channel));
  asker.send({ command: "SYNCED", params: [key], bare: true });
}

/** Ends the wait for a channel, because the peer has answered or its link has ended. */
export function endWait(peers: Peers, link: Link, key: Folded): void {
  const askers = link.sync.awaited.get(key)?.askers ?? [];
  link.sync.awaited.delete(key);
  for (const id of askers) {
    const asker = peers.byServer.get(id);
    if (asker) answerSync(peers, asker, key);
  }
}

function sendAll(link: Link, messages: Iterable<Message>): void {
  for (const message of messages) link.send(message);
}
