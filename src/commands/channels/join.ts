import { type PersonalKey, readKeyFile } from "../../config/key_file.ts";
import { reasonOf } from "../../log/error_text.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { foldCase, sameName } from "../../protocol/fold_case.ts";
import { distinctNames } from "../../protocol/lists.ts";
import { isModelessChannel } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import { isBanned } from "../../rules/channel_lists.ts";
import { isOverride, type JoinAttempt, ranksOnJoin, refuseJoin } from "../../rules/joining.ts";
import type { Session } from "../../sessions/session.ts";
import type { Channel } from "../../state/channel.ts";
import { findChannel } from "../../state/network.ts";
import { THIS_SERVER } from "../../state/server.ts";
import type { Walk } from "../../state/slices.ts";
import { command } from "../command.ts";
import { isOperator } from "../../state/user.ts";
import type { Context } from "../context.ts";
import { runCharged } from "../pace.ts";
import { usePrivilege } from "../privileges.ts";
import { firstRefusal } from "../screening.ts";
import { hasLongNames, joinAndStreamNames } from "./streamed_names.ts";

export const join = command({
  name: "JOIN",
  params: { min: 1, max: 2 },
  help: "JOIN <channel>[,...] [<key>[,...]] | 0\n" +
    "Enter channels, creating those that don't exist. JOIN 0 leaves them all.",
  async run(context, [names, keyList = ""]) {
    const { config, session, user, reply, commit } = context;
    if (/^,*$/.test(names)) return reply(errors.needMoreParams("JOIN"));
    if (names === "0") {
      // The latest channel first, as in ngIRCd.
      for (const channel of user.channels.toReversed()) {
        commit({ kind: "part", user: user.id, channel, reason: user.nick });
      }
      return;
    }
    // Each channel once, so that a line guesses one key at most.
    const wanted = distinctNames(names);
    const [written, keys] = [names.split(","), keyList.split(",")];
    for (const [index, name] of wanted.entries()) {
      const isFree = await tryFreeJoin(context, name, keys[written.indexOf(name)] ?? "");
      // The line itself has counted for its first channel.
      if (index === 0 && isFree) session.throttle.refundLine();
      if (index > 0 && !isFree) session.throttle.countFurther(1, config);
    }
  },
});

/**
 * Tries to join. Gives true if that has succeeded and the throttle lets it pass uncounted, as it
 * does for a connection's first JOINs.
 */
async function tryFreeJoin(context: Context, name: ByteString, key: ByteString): Promise<boolean> {
  const { config, network, session } = context;
  const channelCount = (): number => session.userIn(network())?.channels.length ?? 0;
  const before = channelCount();
  await joinChannel(context, name, key);
  return channelCount() > before && session.throttle.takeFreeJoin(channelCount(), config);
}

export async function joinChannel(
  context: Context,
  name: ByteString,
  key: ByteString,
): Promise<void> {
  const { ircd } = context;
  // NAMES goes out at once, so the previous channel's must have been read.
  await context.stream([]);
  for (const feature of ircd.features.active) await feature.beforeJoin?.(context, name);
  const personalKeys = key ? await readPersonalKeys(context, name) : [];
  await runCharged(context, enterInTurn(context, name, key, personalKeys));
}

/** Sending a prepared list of names takes a step for this many members. */
const NAMES_PER_STEP = 10;

/** Joining a large channel is much work, so it waits for its turn among the walks. */
function* enterInTurn(
  context: Context,
  name: ByteString,
  key: ByteString,
  personalKeys: PersonalKey[],
): Walk {
  const channel = findChannel(context.network(), name);
  const join = (): void => enter(context, name, key, personalKeys);
  if (channel && hasLongNames(context, channel)) {
    const pending = joinAndStreamNames(context, channel, join);
    if (pending) yield pending;
  } else {
    yield* prepareNames(context, channel);
    join();
  }
}

/** Makes a channel's names ready for the replies to a JOIN. */
export function* prepareNames(context: Context, channel: Channel | undefined): Walk {
  const wantsNames = channel !== undefined && !context.session.has("no-implicit-names");
  if (wantsNames) yield* context.ircd.nameLists.prepare(context, channel);
  // Counted ahead, so that a long list is sent within a slice.
  yield wantsNames ? Math.floor(channel.members.size / NAMES_PER_STEP) : 0;
}

function enter(
  context: Context,
  name: ByteString,
  key: ByteString,
  personalKeys: PersonalKey[],
): void {
  const { ircd, config, network, session, reply, commit } = context;
  const user = session.userIn(network());
  const channel = findChannel(network(), name);
  if (!user || channel?.members.has(user.id)) return;
  const keptRank = channel &&
    ircd.features.active.map((it) => it.keptRank?.(user, channel.key)).find(Boolean);
  const attempt = { user, name, channel, key, personalKeys, keptRank };
  const refusal = refuseJoin(attempt, config) ?? refuseBannedSessions(context, attempt) ??
    firstRefusal(context, (screens) => screens.refuseJoin?.(context, attempt));
  if (refusal) return reply(refusal);
  if (isOverride(attempt)) {
    usePrivilege({ ircd, user }, "channels", `JOIN ${name}`);
    ircd.sessions.byUser.get(user.id)?.startHistoryAt(foldCase(name), ircd.live.stamp());
  }
  const ranks = ranksOnJoin(attempt, config);
  if (
    isOperator(user) &&
    ranks !== ranksOnJoin({ ...attempt, user: { ...user, privileges: [] } }, config)
  ) {
    usePrivilege({ ircd, user }, "channels", `JOIN ${name}, with +o`);
  }
  commit({ kind: "join", user: user.id, name, ranks });

  const changes = [...config.options.defaultChannelModes].map((mode) => ({ add: true, mode }));
  if (!channel && changes.length && !isModelessChannel(name)) {
    commit({ kind: "channelModes", by: THIS_SERVER, channel: foldCase(name), changes });
  }
}

/** Every session of the user would read the channel, so a ban on the hosts of any keeps them out. */
function refuseBannedSessions(
  { ircd, config }: Context,
  attempt: JoinAttempt,
): Numeric | undefined {
  const { user, channel, name } = attempt;
  const isKeptOut = (session: Session): boolean => {
    const asConnected = session.withOwnHosts(user);
    return session.hosts !== undefined && isBanned(channel!, asConnected) &&
      refuseJoin({ ...attempt, user: asConnected }, config) !== undefined;
  };
  const isRefused = channel && ircd.sessions.of(user.id).some(isKeptOut);
  return isRefused ? errors.bannedFromChannel(name) : undefined;
}

async function readPersonalKeys(
  { ircd, config }: Context,
  name: ByteString,
): Promise<PersonalKey[]> {
  const path = config.channels.findLast((channel) => sameName(channel.name, name))?.keyFile;
  try {
    return path ? await readKeyFile(path, config.global.fileCharset) : [];
  } catch (error) {
    ircd.log.warn(`Can't read the key file of ${toText(name)}: ${reasonOf(error)}`);
    return [];
  }
}
