import type { Config } from "../config/config.ts";
import { inIsupportBatch } from "../delivery/isupport_batch.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { addressed } from "../protocol/numerics/numeric.ts";
import { isServiceNick } from "../rules/naming.ts";
import { removeUser } from "../sessions/disconnect.ts";
import { followOperatorBlocks } from "../sessions/operators.ts";
import { type Walk, walkOver } from "../state/slices.ts";
import type { User } from "../state/user.ts";
import type { Ircd } from "./ircd.ts";
import { inIsupportLines, isupportTokens } from "./queries/isupport.ts";
import { guestNick } from "./registration/free_nicks.ts";

/**
 * Applies a new configuration to those who are here already: it tells them the 005 tokens that have
 * changed, gives and takes operators' powers, and takes back the nicks that it no longer allows.
 */
export function* followReload(ircd: Ircd, previous: Config): Walk {
  const { config, live, sessions } = ircd;
  const news = inIsupportLines(changedTokens(tokensOf(ircd, previous), tokensOf(ircd, config)));
  yield* walkOver(sessions.all, (session) => {
    session.setUtf8Only(config.options.utf8Only);
    const user = session.userIn(live.network());
    if (!user) return;
    const lines = news.map((line) => addressed(config.global.name, user.nick, line));
    for (const line of inIsupportBatch(lines, session.capabilities)) session.write(line);
    followOperatorBlocks(ircd, session, previous);
  });
  yield* walkOver(sessions.byUser.keys(), (id) => {
    const user = live.network().users.get(id);
    if (user && isServiceNick(user.nick, config) && !isServiceNick(user.nick, previous)) {
      renameToGuest(ircd, user);
    }
  });
}

/** Gives a user a free nick such as `Guest1234`. If none is found, the user has to leave. */
function renameToGuest(ircd: Ircd, user: User): void {
  const nick = guestNick(ircd, user);
  if (nick) ircd.live.commit({ kind: "nick", user: user.id, nick });
  else removeUser(ircd, user, "Nickname is forbidden/blocked");
}

/** All 005 tokens. At a welcome, the network's name has a line of its own, as in ngIRCd. */
function tokensOf({ features }: Ircd, config: Config): ByteString[] {
  const { network } = config.global;
  return [...network ? [`NETWORK=${network}`] : [], ...isupportTokens(config, features)];
}

/** The tokens that are new or have another value, and `-NAME` for each that is gone. */
function changedTokens(before: ByteString[], after: ByteString[]): ByteString[] {
  const namesOf = (tokens: ByteString[]): Set<ByteString> =>
    new Set(tokens.map((token) => token.split("=", 1)[0]!));
  const gone = [...namesOf(before).difference(namesOf(after))].map((name) => `-${name}`);
  return [...gone, ...after.filter((token) => !before.includes(token))];
}
