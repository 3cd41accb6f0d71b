// Gives members the ranks that are kept for their accounts. Each server does so for its own users.

import type { ByteString } from "../../../protocol/bytes.ts";
import type { Folded } from "../../../protocol/fold_case.ts";
import { inLines, type ModeChange } from "../../../protocol/mode_changes.ts";
import { RANK, type Rank, type Ranks } from "../../../protocol/ranks.ts";
import type { ChangeOf } from "../../../state/change.ts";
import type { LiveNetwork } from "../../../state/live_network.ts";
import { THIS_SERVER } from "../../../state/server.ts";
import type { User } from "../../../state/user.ts";
import { type ChannelRegistration, keptRank } from "../../../store/registrations.ts";
import type { RegisteredChannels } from "./registered_channels.ts";

/** Commits changes as this server, in as many lines as they need. */
export function changeModes(
  { commit }: Pick<LiveNetwork, "commit">,
  channel: Folded,
  changes: readonly ModeChange[],
): void {
  for (const line of inLines(changes)) {
    commit({ kind: "channelModes", by: THIS_SERVER, channel, changes: line });
  }
}

/** Follows a registration that is new or has changed, for the members who are in the channel. */
export function giveKeptRanks(
  live: LiveNetwork,
  before: ChannelRegistration | undefined,
  registration: ChannelRegistration,
): void {
  const { channels, users } = live.network();
  const changes: ModeChange[] = [];
  for (const id of channels.get(registration.key)?.members.keys() ?? []) {
    const { nick, accountId } = users.get(id)!;
    changes.push(
      ...replacing(nick, keptRank(before, accountId), keptRank(registration, accountId)),
    );
  }
  changeModes(live, registration.key, changes);
}

/** Follows a login or a logout: the ranks of an account come and go with it. */
export function followLogin(
  live: LiveNetwork,
  channels: Pick<RegisteredChannels, "get">,
  { before, user }: ChangeOf<"profile">,
): void {
  if (before.accountId === user.accountId) return;
  for (const key of user.channels) {
    const [old, next] = [before, user].map((it) => keptRank(channels.get(key), it.accountId));
    changeModes(live, key, replacing(user.nick, old, next));
  }
}

/**
 * Takes from a user whom this server has put back into a channel the ranks that may have been
 * withdrawn while it was down. With a shared store, that is every rank but the kept one. With an
 * SQLite file it is only `q`, since nothing but a subcommand can have changed the founder.
 */
export function followReturn(
  live: LiveNetwork,
  registration: ChannelRegistration,
  { user, ranks }: ChangeOf<"joined">,
  isShared: boolean,
): void {
  const doubtful = [...ranks].filter((rank) => isShared || rank === RANK.owner).join("");
  const kept = keptRank(registration, user.accountId);
  changeModes(live, registration.key, [
    ...takingAllBut(kept, user, doubtful),
    ...replacing(user.nick, undefined, kept),
  ]);
}

/** The changes that take all of a member's ranks but one. */
export function takingAllBut(kept: Rank | undefined, { nick }: User, held: Ranks): ModeChange[] {
  return [...held].filter((mode) => mode !== kept).map((mode) => ({
    add: false,
    mode,
    param: nick,
  }));
}

function replacing(param: ByteString, old: Rank | undefined, next: Rank | undefined): ModeChange[] {
  if (old === next) return [];
  return [
    ...old ? [{ add: false, mode: old, param }] : [],
    ...next ? [{ add: true, mode: next, param }] : [],
  ];
}
