// Reads the lines about channels. One that can't be read ends the link: the two sides would differ.

import type { ByteString } from "../../protocol/bytes.ts";
import { foldCase } from "../../protocol/fold_case.ts";
import { isWord } from "../../protocol/format_message.ts";
import { splitList } from "../../protocol/lists.ts";
import { CHANNEL_MODES } from "../../protocol/modes.ts";
import { isRank, leadingRanks } from "../../protocol/ranks.ts";
import { storedValue } from "../../state/apply/channels.ts";
import { type Identity, isOlder } from "../../state/channel.ts";
import type { Entrant } from "../../state/event.ts";
import { isVersion, versionAt } from "../../state/version.ts";
import { linkCommand, type LinkContext } from "../command.ts";
import { MESSAGE_ID, TAG } from "../line_tags.ts";
import { findShared, isSharedName } from "../lines/shared_channels.ts";
import { LinkError } from "../link_error.ts";
import { receiveReport } from "./channel_reports.ts";
import { answerSync, endWait } from "./sync.ts";
import { findTarget } from "./user_ids.ts";

/** How many SET and RANK lines may wait for one CHANNEL. */
export const MAX_WAITING_LINES = 100_000;

const TIME = /^\d{1,15}$/;
const SETTER = /^(\d{1,15}),([^ ]*)$/;
const SETTING_NAME = /^[+-]([A-Za-z]|[^ ]{2,})$/;

/** `SET +|-<name> <value>`: a mode, list entry or text. It waits for its CHANNEL. */
export const set = linkCommand({
  name: "SET",
  from: "server",
  params: { min: 2, max: 2 },
  run(context, [signed, value]) {
    const { host, link, tags } = context;
    const [add, name] = [signed[0] === "+", signed.slice(1)];
    const version = tags?.get(TAG.version) ?? "";
    const [, time, setter = ""] = SETTER.exec(tags?.get(TAG.setter) ?? "") ?? [];
    const isValid = SETTING_NAME.test(signed) && isVersion(version) && fitsMode(add, name, value);
    if (!isValid || time === undefined) throw syntaxError(context);
    host.live.observe(version);
    wait(link.sync.settings, { name, add, value, setter, time: Number(time), version });
  },
});

/**
 * Whether a value fits its mode. A mode that only a newer server knows is accepted with any word,
 * so that it reaches the servers that know it.
 */
function fitsMode(add: boolean, mode: ByteString, value: ByteString): boolean {
  if (mode.length > 1) return true;
  if (isRank(mode) || (value !== "" && !isWord(value))) return false;
  return !CHANNEL_MODES.has(mode) || storedValue({ add, mode, param: value }) === value;
}

/** `RANK +|-<rank> <user> <version>`: a rank is given or taken. It waits for its CHANNEL. */
export const rank = linkCommand({
  name: "RANK",
  from: "server",
  params: { min: 3, max: 3 },
  run(context, [signed, name, version]) {
    const { host, link, network } = context;
    const rank = signed.slice(1);
    if (!/^[+-]/.test(signed) || !isRank(rank) || !isVersion(version)) throw syntaxError(context);
    host.live.observe(version);
    const user = findTarget(network(), link, name)?.id;
    if (user) wait(link.sync.ranks, { user, rank, add: signed[0] === "+", version });
  },
});

function wait<Line>(waiting: Line[], line: Line): void {
  if (waiting.push(line) > MAX_WAITING_LINES) throw new LinkError("Too many settings of a channel");
}

/** `CHANNEL <name> <created> <incarnation> whole|part <new members>`: applies the waiting lines. */
export const channel = linkCommand({
  name: "CHANNEL",
  from: "anyone",
  params: { min: 5, max: 5 },
  run(context, [name, time, incarnation, extent, list]) {
    const { host, link: { sync: { settings, ranks }, byPeerId } } = context;
    const { created } = readIdentity(context, name, time, incarnation);
    // A channel that is made here from now on is younger than this one, whatever the clocks say.
    host.live.observe(versionAt(created + 1));
    const entrants: Entrant[] = [];
    for (const item of splitList(list)) {
      const ranks = leadingRanks(item);
      const user = byPeerId.get(Number(item.slice(ranks.length)));
      if (user) entrants.push({ user, ranks });
    }
    const whole = extent === "whole";
    receiveReport(context, { name, created, incarnation, settings, ranks, entrants, whole });
  },
});

/** `IDENTITY <name> <created> <incarnation> <former>`: the same channel, with a new identity. */
export const identity = linkCommand({
  name: "IDENTITY",
  from: "server",
  params: { min: 4, max: 4 },
  run(context, [name, created, incarnation, former]) {
    const identity = readIdentity(context, name, created, incarnation);
    const ours = findShared(context, name);
    if (ours?.incarnation !== former || !isOlder(identity, ours)) return;
    context.commit({ kind: "reincarnate", channel: ours.key, ...identity });
  },
});

/** `SYNC <channel>`: asks for all its settings. */
export const sync = linkCommand({
  name: "SYNC",
  from: "server",
  params: { min: 1, max: 1 },
  run(context, [name]) {
    if (!isSharedName(name)) throw syntaxError(context);
    answerSync(context.peers, context.link, foldCase(name));
  },
});

/** `SYNCED <channel>`: ends the answer to SYNC. */
export const synced = linkCommand({
  name: "SYNCED",
  from: "server",
  params: { min: 1, max: 1 },
  run: ({ peers, link }, [name]) => endWait(peers, link, foldCase(name)),
});

function readIdentity(
  context: LinkContext,
  name: ByteString,
  created: ByteString,
  incarnation: ByteString,
): Identity {
  if (!isSharedName(name) || !TIME.test(created) || !MESSAGE_ID.test(incarnation)) {
    throw syntaxError(context);
  }
  return { created: Number(created), incarnation };
}

function syntaxError({ message }: LinkContext): LinkError {
  return new LinkError(`Syntax error in ${message.command}`);
}
