// History for clients without CHATHISTORY: HISTORY, ZNC's playback module, and ReplayOnJoin.

import { fetchesHistory } from "../../../commands/archive.ts";
import type { Result } from "../../../commands/command.ts";
import type { Context } from "../../../commands/context.ts";
import type { Ircd } from "../../../commands/ircd.ts";
import { localContext } from "../../../commands/local_context.ts";
import { chargerOf } from "../../../commands/pace.ts";
import { limitReached } from "../../../commands/standard_replies.ts";
import { replayLines } from "../../../delivery/replay.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { parseDuration } from "../../../protocol/duration.ts";
import { upperCase } from "../../../protocol/fold_case.ts";
import { LIMITS } from "../../../protocol/limits.ts";
import { distinctNames, splitWords } from "../../../protocol/lists.ts";
import type { Params } from "../../../protocol/message.ts";
import * as replies from "../../../protocol/numerics/replies.ts";
import { stampAt } from "../../../protocol/stamp.ts";
import type { Session } from "../../../sessions/session.ts";
import type { ChangeOf } from "../../../state/change.ts";
import type { User } from "../../../state/user.ts";
import { ifQuick, whenStoreFails } from "../../../store/store_error.ts";
import { type Source, STORE_IS_DOWN } from "../access.ts";
import type { EarlierMessages, Excerpt } from "../earlier_messages.ts";
import { sendBatch } from "./send_batch.ts";

/** How many messages HISTORY shows where it is given no count. */
const DEFAULT_COUNT = 50;

/** The seconds for which a playback slows its sender. It may read all their conversations. */
const PLAYBACK_PENALTY = 2;

/** The target by which ZNC's module is known. It is no valid nick, so no user can have it. */
export const PLAYBACK = "*playback";

/** HISTORY. People type it, so it answers in notices. */
export async function showHistory(
  earlier: EarlierMessages,
  context: Context,
  [target, amount = `${DEFAULT_COUNT}`]: Params<1>,
): Promise<void> {
  const { ircd, session, network, reply } = context;
  const tell = (text: ByteString): void => reply(replies.notice(text));
  const seconds = parseDuration(amount);
  if (!seconds) return tell("Give a number of messages, or a time such as 90m or 2d");
  const isCount = /^\d+$/.test(amount);
  const before = ircd.live.stamp();
  const span = {
    after: isCount ? undefined : stampAt(before.time - seconds * 1000),
    before,
    limit: Math.min(isCount ? seconds : Infinity, LIMITS.historyEntries),
  };
  const show = async (user: User): Promise<void> => {
    const source = await earlier.sourceNamed(user, target);
    if (!source) {
      return tell("History is for channels that you are in, and for nicks once you log in");
    }
    const excerpt = await earlier.read(user, source, span);
    if (excerpt.messages.length === 0) {
      return tell(`No messages of ${source.name} are stored for that`);
    }
    await sendExcerpt(context, excerpt);
    if (!excerpt.isWhole && span.limit === LIMITS.historyEntries) {
      reply(limitReached(session.capabilities, "HISTORY", span.limit));
    }
  };
  const user = session.userIn(network());
  if (user) await show(user).catch(whenStoreFails(() => tell(STORE_IS_DOWN)));
}

/** A message to `*playback`: `play <targets> [<from> [<to>]]`, with times in seconds since 1970. */
export async function playBack(
  earlier: EarlierMessages,
  context: Context,
  text: ByteString,
): Promise<void> {
  const { ircd, config, session, user, send } = context;
  const tell = (text: ByteString): void =>
    send({
      source: `${PLAYBACK}!playback@${config.global.name}`,
      command: "NOTICE",
      params: [user.nick, text],
    });
  const [verb = "", list = "", ...times] = splitWords(text);
  // Clients clear what they have shown. Here that would take it from the user's other devices.
  if (upperCase(verb) === "CLEAR") return;
  const isValid = times.length <= 2 && times.every((time) => /^\d{1,12}(\.\d+)?$/.test(time));
  if (upperCase(verb) !== "PLAY" || !list || !isValid) {
    return tell("Syntax: play <target>[,...] | * [<from> [<to>]], in seconds since 1970");
  }
  session.throttle.penalize(PLAYBACK_PENALTY, config);
  const [from = 0, to = Infinity] = times.map((time) => Math.round(Number(time) * 1000));
  const now = ircd.live.stamp();
  const before = to <= now.time ? stampAt(to) : now;
  const span = {
    after: stampAt(from),
    before,
    limit: LIMITS.historyEntries,
    charge: chargerOf(context),
  };
  const play = async (): Promise<void> => {
    const sources = await sourcesOf(earlier, user, distinctNames(list), from);
    for (const excerpt of await earlier.readAll(user, sources, () => span)) {
      await sendExcerpt(context, excerpt);
    }
  };
  await play().catch(whenStoreFails(() => tell(STORE_IS_DOWN)));
}

async function sourcesOf(
  earlier: EarlierMessages,
  user: User,
  names: readonly ByteString[],
  since: number,
): Promise<Source[]> {
  if (names.includes("*")) {
    return [...earlier.channelSources(user), ...await earlier.privateSources(user, since)];
  }
  const wanted = names.slice(0, LIMITS.messageTargets);
  const sources = await Promise.all(wanted.map((name) => earlier.sourceNamed(user, name)));
  return sources.filter((source) => source !== undefined);
}

/** Sends the last messages of a channel to each session of a user who has just joined it. */
export function replayOnJoin(
  earlier: EarlierMessages,
  ircd: Ircd,
  { user, channel, stamp }: ChangeOf<"joined">,
): void {
  const span = { before: stamp, limit: ircd.config.history.replayOnJoin };
  const replayTo = async (session: Session): Promise<void> => {
    const source = await earlier.sourceNamed(user, channel.name);
    // The JOIN doesn't wait long for a store that fails: the user can ask with HISTORY.
    const excerpt = source && await ifQuick(earlier.read(user, source, span), () => undefined);
    if (excerpt) await sendExcerpt(localContext(ircd, session) as Context, excerpt);
  };
  if (span.limit === 0 || channel.incarnation === stamp.id) return;
  for (const session of ircd.sessions.of(user.id)) {
    if (fetchesHistory(session)) continue;
    void session.catchUp(() => replayTo(session), (error) => ircd.reportFault(error));
  }
}

function sendExcerpt(context: Context, { source, messages }: Excerpt): Result {
  if (messages.length === 0) return;
  const lines = replayLines(messages, context.session.capabilities, context.ircd.clock.now());
  return sendBatch(context, ["chathistory", source.name], lines, false);
}
