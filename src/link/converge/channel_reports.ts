import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { type Channel, findSetting, isOlder } from "../../state/channel.ts";
import type { ChannelReport } from "../../state/event.ts";
import type { LinkContext } from "../command.ts";
import type { Link } from "../link.ts";
import { removeUnadmitted } from "./admission.ts";
import { channelLines, removedLine, stateLines } from "./render.ts";
import { askForSettings } from "./sync.ts";

/**
 * Merges a peer's report on a channel. The merge gives the same result in any order of lines, but
 * only while versions are remembered: they go when a channel ends or a member leaves. The answers
 * that are sent from here restore what one side has forgotten in that way.
 */
export function receiveReport(context: LinkContext, report: ChannelReport): void {
  const { peers, link, source, network, commit } = context;
  const key = foldCase(report.name);
  const event = { kind: "mergeChannel", by: source.id, ...report } as const;
  const ours = network().channels.get(key);
  const knownKey = ours && keyToCheck(link, ours, report);
  if (ours && knownKey !== undefined) removeUnadmitted(peers, event, ours, knownKey);
  const before = network().channels.get(key);
  commit(event);
  correctStaleChannel(context, report);
  const channel = network().channels.get(key);
  if (!channel) return;

  const hadOther = ours !== undefined && ours.incarnation !== report.incarnation;
  const isAdopted = channel.incarnation !== before?.incarnation;
  // After two channels have met, the peer gets all of the result. Its own may have ended there
  // meanwhile, or it may not know that there were two. Further lines of a loser need no answer.
  if (hadOther && (report.whole || isOlder(report, ours))) {
    link.sendAll(stateLines(network(), link, channel));
  }
  if (isAdopted) askForSettings(peers, link, channel, report.whole, knownKey ?? "");
  else confirmRanks(context, report, before!, channel);
}

/**
 * Whether a report calls for checking who may stay: it does if our channel loses, or if its members
 * were let in before its settings were known. Gives the key that they count as having given, or
 * undefined for no check.
 */
function keyToCheck(link: Link, ours: Channel, report: ChannelReport): ByteString | undefined {
  const isSame = ours.incarnation === report.incarnation;
  if (!isSame && isOlder(report, ours)) return ours.password ?? "";
  const awaited = link.sync.awaited.get(ours.key);
  if (awaited) return awaited.knownKey;
  // The link that owed the settings has ended, and a burst brings them.
  return isSame && ours.incomplete && report.whole ? ours.password ?? "" : undefined;
}

/** Tells a peer that a channel has ended, if it still keeps it by a mode that has been removed. */
function correctStaleChannel({ link, network }: LinkContext, report: ChannelReport): void {
  const ended = network().removals.channel.get(report.incarnation);
  const kept = ended && findSetting(report, ended.details[1]);
  if (ended && kept && kept.version < ended.version) link.send(removedLine(ended));
}

/**
 * Sends back the ranks that the peer has changed for members on this side. If the member has left
 * and joined again meanwhile, the peer drops the rank when that PART arrives, while here it holds.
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
  if (ranks.length > 0) link.sendAll(channelLines(network(), link, channel, news));
}
