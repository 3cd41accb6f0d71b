import type { Context } from "../../../commands/context.ts";
import { askOverridable } from "../../../commands/privileges.ts";
import { fail } from "../../../commands/standard_replies.ts";
import type { Announcement } from "../../../delivery/announcement.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { parseDuration } from "../../../protocol/duration.ts";
import { argumentOf } from "../../../protocol/extended_bans.ts";
import { Failure } from "../../../protocol/failure.ts";
import { completeMask, matchesMask } from "../../../protocol/masks.ts";
import * as errors from "../../../protocol/numerics/errors.ts";
import * as replies from "../../../protocol/numerics/replies.ts";
import { findVisibleChannel } from "../../../rules/visibility.ts";
import { findUser, type Network } from "../../../state/network.ts";
import { shownMask } from "../../../state/user.ts";
import type { StoredEntry } from "../../../store/history_entry.ts";
import { whenStoreFails } from "../../../store/store_error.ts";
import { type HistoryAccess, type Readable, STORE_IS_DOWN } from "../access.ts";
import { decodePayload } from "../payload.ts";
import { isSentBy, leastRankOf, mayEraseAny, reasonForChannel, REDACTABLE } from "./redact.ts";

/** The most messages that one PURGE erases. Each is a line to every member who has the capability. */
export const MAX_PURGED = 100;

const DEFAULT_SPAN = "1h";
const BAD_DURATION = new Failure("INVALID_PARAMS", "Give a duration such as 10m or 2h");

type AuthorTest = (entry: StoredEntry, announcement: Announcement) => boolean;

/** PURGE: a REDACT for each recent message of a user, a mask or an account. */
export async function purge(
  access: HistoryAccess,
  context: Context,
  [name = "", who = "", span = DEFAULT_SPAN, given]: readonly ByteString[],
): Promise<void> {
  const { ircd, config, network, user, reply } = context;
  const channel = findVisibleChannel(network(), user, name, config);
  if (!channel) return reply(errors.noSuchChannel(name));
  const readable = access.toChannel(user, channel, true);
  if (!readable) return reply(errors.notOnChannel(channel.name));

  const refusal = askOverridable(
    context,
    `PURGE ${channel.name}`,
    (it) =>
      mayEraseAny(it, channel, config) ? undefined : errors.channelOperatorNeeded(channel.name),
  );
  if (refusal) return reply(refusal);
  const seconds = parseDuration(span);
  if (!seconds) return fail(context, "PURGE", BAD_DURATION.about(channel.name));

  const reason = reasonForChannel(context, channel, given);
  if (context.session.closed) return;
  const request = { target: channel.name, who, since: ircd.clock.now() - seconds * 1000, reason };
  await erase(access, context, readable, request).catch(
    whenStoreFails(() => fail(context, "PURGE", new Failure("INTERNAL_ERROR", STORE_IS_DOWN))),
  );
}

interface PurgeRequest {
  readonly target: ByteString;
  readonly who: ByteString;
  readonly since: number;
  readonly reason: ByteString | undefined;
}

/**
 * The messages are erased on disk before anyone is told. They are then announced in one turn, the
 * latest first, so that each member gets one write and not one for each message.
 */
async function erase(
  { history }: HistoryAccess,
  { network, user, reply, commit }: Context,
  { conversation, view }: Readable,
  { target, who, since, reason }: PurgeRequest,
): Promise<void> {
  const isAuthor = authorTest(network(), who);
  const { entries, isLast } = await history.page({
    conversations: [conversation],
    view,
    range: { kind: "latest", after: { time: since } },
    limit: MAX_PURGED,
    accepts(entry) {
      const announcement = decodePayload(entry);
      return announcement !== undefined && REDACTABLE.includes(announcement.message.command) &&
        isAuthor(entry, announcement);
    },
  });
  // Nobody would be told of a redaction by a user who has quit.
  if (!network().users.has(user.id)) return;
  const wasThere = await history.redactAll(conversation, entries.map(({ msgid }) => msgid));
  const erasedEntries = entries.filter((_, index) => wasThere[index]).reverse();
  for (const entry of erasedEntries) {
    const redaction = { target, msgid: entry.msgid, reason, least: leastRankOf(entry) };
    commit({ kind: "redact", by: user.id, redaction });
  }
  const count = erasedEntries.length;
  const erased = `Erased ${count} ${count === 1 ? "message" : "messages"} of ${who} in ${target}`;
  reply(replies.notice(isLast ? erased : `${erased}; there may be earlier ones`));
}

/**
 * A nick that someone has means that user, under any nick or connection that is known to be theirs.
 * Anything else is compared with the sender as the channel saw them, so that they need not be here.
 */
function authorTest(network: Network, who: ByteString): AuthorTest {
  const holder = findUser(network, who);
  if (holder) {
    return (entry, { message }) => isSentBy(entry, holder) || message.source === shownMask(holder);
  }
  const name = argumentOf("account", who);
  if (name !== undefined) {
    return (_, { account }) => account !== undefined && matchesMask(name, account);
  }
  const mask = completeMask(who);
  return (_, { message }) => matchesMask(mask, message.source ?? "");
}
