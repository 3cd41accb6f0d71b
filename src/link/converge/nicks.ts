import { type ByteString, toText } from "../../protocol/bytes.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { lookup3 } from "../../protocol/lookup3.ts";
import { isValidNick } from "../../protocol/names.ts";
import { findUser, isLocal, type Network, thisServer } from "../../state/network.ts";
import type { NewUser, User } from "../../state/user.ts";
import { isVersion, type Version } from "../../state/version.ts";
import { linkCommand, type LinkContext } from "../command.ts";
import { collisionKill } from "../contested_nicks.ts";
import { LinkError } from "../link_error.ts";
import type { Peers } from "../peers.ts";
import { routeTo } from "../routes.ts";
import { renameLine } from "./render.ts";
import { findTarget } from "./user_ids.ts";

/** A user's claim to a nick: the facts that decide who keeps it. */
type Claim = Pick<User, "nick" | "nickVersion"> & Partial<Pick<User, "account" | "service">>;

/**
 * The version of a spare nick is that of the lost one, this byte, and the spare nick. It sorts just
 * above the lost one, so any later NICK of the user wins, and servers that settle the same collision
 * by themselves arrive at the same version.
 */
const SPARE_MARK = "!";
const SPARE_DIGITS = 4;

/** `RENAME <user> <nick> <version>`. Any server may settle a collision, so the user may be ours. */
export const rename = linkCommand({
  name: "RENAME",
  from: "server",
  params: { min: 3, max: 3 },
  run(context, [name, nick, nickVersion]) {
    const { host, peers, link, network, commit } = context;
    if (!isValidNick(nick) || !isVersion(nickVersion)) {
      throw new LinkError("Syntax error in RENAME");
    }
    const user = findTarget(network(), link, name);
    if (!user || nickVersion <= user.nickVersion) return;
    host.live.observe(nickVersion);
    const claim = { ...user, nick, nickVersion };
    if (!canBeRenamed(peers, user)) kill(peers, user);
    else if (takeNick(peers, claim, user)) {
      commit({ kind: "nick", user: user.id, nick, version: nickVersion });
    } else giveSpare(peers, user, claim);
  },
});

/** Introduces a user who comes with the version of their nick, under a spare nick if need be. */
export function introduceClaimant(context: LinkContext, user: NewUser & Claim): void {
  const { host, peers, link, network, commit } = context;
  host.live.observe(user.nickVersion);
  if (takeNick(peers, user)) return commit({ kind: "introduce", user });
  commit({ kind: "introduce", user: { ...user, ...spareFor(peers, user) } });
  link.send(renameLine(network().users.get(user.id)!, link));
}

/** Tells a user of this server why their nick has changed, if a collision is the reason. */
export function explainSpare({ host }: Peers, network: Network, before: User, user: User): void {
  if (!isLocal(user) || !user.nickVersion.endsWith(SPARE_MARK + user.nick)) return;
  const text =
    `Your nick ${before.nick} was also in use on another server, so you are now ${user.nick}`;
  host.tell(user, {
    source: thisServer(network).name,
    command: "NOTICE",
    params: [user.nick, text],
  });
}

/** Says whether a claim gets its nick, and takes it from its holder if so. */
function takeNick(peers: Peers, claim: Claim, claimant?: User): boolean {
  const holder = findUser(peers.host.live.network(), claim.nick);
  if (!holder || holder.id === claimant?.id) return true;
  peers.host.log.notice(toText(`Nick collision on "${holder.nick}": one user gets a spare nick`));
  if (!beats(claim, holder)) return false;
  if (canBeRenamed(peers, holder)) giveSpare(peers, holder, holder);
  else kill(peers, holder);
  return true;
}

/**
 * Whether one claim to a nick beats another. A service ranks first, then the owner of the account
 * of that name, and then whoever took the nick earlier.
 */
function beats(one: Claim, other: Claim): boolean {
  const standing = ({ nick, account, service }: Claim): number =>
    service ? 2 : Number(account !== undefined && sameName(account, nick));
  const lead = standing(one) - standing(other);
  return lead === 0 ? one.nickVersion < other.nickVersion : lead > 0;
}

/** Gives the loser of a collision a spare nick. All links are told, even the one that caused it. */
function giveSpare(peers: Peers, { id }: User, lost: Claim): void {
  const { nick, nickVersion } = spareFor(peers, lost);
  peers.host.live.commit({ kind: "nick", user: id, nick, version: nickVersion });
}

/** A free nick such as `alice_1234`. The digits follow from the lost claim, so servers agree. */
function spareFor({ host }: Peers, lost: Claim): { nick: ByteString; nickVersion: Version } {
  const room = host.config.limits.maxNickLength - SPARE_DIGITS - 1;
  const stem = lost.nick.slice(0, Math.max(0, room));
  for (let attempt = lookup3(lost.nickVersion, 0), tried = 0;; attempt++, tried++) {
    // If all short ones are taken, the stem gives way to more digits.
    const more = tried < 10 ** SPARE_DIGITS ? 0 : stem.length;
    const digits = `${attempt}`.padStart(SPARE_DIGITS + more, "0").slice(-SPARE_DIGITS - more);
    const nick = `${more ? "" : stem}_${digits}`;
    if (findUser(host.live.network(), nick)) continue;
    return { nick, nickVersion: lost.nickVersion + SPARE_MARK + nick };
  }
}

/** A server without CONVERGE can't be told that one of its users has another nick. */
function canBeRenamed({ host, byServer }: Peers, user: User): boolean {
  return byServer.get(routeTo(host.live.network(), user))?.dialect.converge ?? true;
}

function kill({ host }: Peers, { id }: User): void {
  host.live.commit(collisionKill(id));
}
