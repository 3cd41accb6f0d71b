import { refuseLogin } from "../../../commands/accounts/check_login.ts";
import type { Config } from "../../../config/config.ts";
import type { ByteString } from "../../../protocol/bytes.ts";
import { foldCase, type Folded } from "../../../protocol/fold_case.ts";
import { CHANNEL_MODE, USER_MODE } from "../../../protocol/modes.ts";
import { isLocalChannel } from "../../../protocol/names.ts";
import { cloakForAll, cloakForModeX } from "../../../rules/cloaks.ts";
import { refuseNick, refuseReservedNick } from "../../../rules/naming.ts";
import { serverBanOn } from "../../../rules/server_bans.ts";
import { NOT_CONNECTED } from "../../../sessions/attach.ts";
import type { LocalUser } from "../../../sessions/local_user.ts";
import { accountFields } from "../../../sessions/login.ts";
import type { SessionHost } from "../../../sessions/session_host.ts";
import { isRegistered, keepsChannel } from "../../../state/channel.ts";
import type { Entrant } from "../../../state/event.ts";
import { findUser } from "../../../state/network.ts";
import { THIS_SERVER } from "../../../state/server.ts";
import { createUser, type User, type UserId } from "../../../state/user.ts";
import type { Account } from "../../../store/accounts.ts";
import type { SavedUser } from "../../../store/always_on.ts";
import type { SavedChannel } from "../../../store/channels.ts";
import type { Store } from "../../../store/store.ts";
import type { JoinStamps } from "../join_stamps.ts";
import { type AlwaysOnUser, expiryAt, wantsAlwaysOn } from "./policy.ts";
import { mayReturn } from "./restored_channels.ts";

/** What `restoreUsers` has brought back. */
export interface Restored {
  readonly users: readonly AlwaysOnUser[];
  /** Their channels, as they were stored. */
  readonly channels: ReadonlyMap<Folded, SavedChannel>;
  /** The accounts whose user is gone, or is not as it was stored. */
  readonly altered: ReadonlySet<ByteString>;
}

interface Returning extends Entrant {
  readonly account: ByteString;
}

/** Puts this server's always-on users into the network, and into their channels. */
export async function restoreUsers(
  host: SessionHost,
  store: Store,
  joins: JoinStamps,
): Promise<Restored> {
  const rows = await store.alwaysOn.list();
  const accounts = await store.accounts.findAll(rows.map(({ account }) => account));
  const channels = new Map((await store.alwaysOn.channels()).map((it) => [foldCase(it.name), it]));
  const returning = new Map(channels.keys().map((key) => [key, [] as Returning[]]));
  const users: AlwaysOnUser[] = [];
  const altered = new Set<ByteString>();
  for (const row of rows) {
    const login = accounts.get(row.account);
    const saved: SavedUser = JSON.parse(row.state);
    const local = login && introduce(host, store, login, saved, row.seen);
    if (!local) {
      altered.add(row.account);
      continue;
    }
    users.push({ account: login.id, local, seen: row.seen });
    for (const [key, ranks, joined, historyStart] of saved.channels) {
      returning.get(key)?.push({ user: local.id, ranks, account: login.id });
      if (joined && joined.time >= (row.awaySince ?? Infinity)) joins.set(local.id, key, joined);
      if (historyStart) local.startHistoryAt(key, historyStart);
    }
  }
  for (const [key, members] of returning) {
    for (const account of enter(host, joins, channels.get(key)!, members)) altered.add(account);
  }
  if (users.length > 0) host.log.info(`Restored ${users.length} always-on users`);
  return { users, channels, altered };
}

/** Undefined for a user who may not come back: suspended, expired or banned meanwhile. */
function introduce(
  { clock, config, live, sessions }: SessionHost,
  store: Store,
  login: Account,
  saved: SavedUser,
  seen: number,
): LocalUser | undefined {
  const [network, now] = [live.network(), clock.now()];
  if (!wantsAlwaysOn(config, login) || refuseLogin(login, now)) return undefined;
  if (seen < expiryAt(config, now)) return undefined;
  const isFree = (nick: ByteString): boolean =>
    !findUser(network, nick) && !refuseNick(nick, config) &&
    !refuseReservedNick(nick, undefined, config) &&
    (store.accounts.knownOwnerOf(foldCase(nick)) ?? login.id) === login.id;
  const nick = [saved.nick, login.name].find(isFree);
  if (nick === undefined) return undefined;
  const user = describe(live.newId(), nick, login, saved, config);
  if (serverBanOn(network, config, user, now)) return undefined;
  const local = sessions.addUser(user.id, login);
  local.staysOnline = true;
  live.commit({ kind: "introduce", user });
  return local;
}

/** The hosts are cloaked anew, since the configuration may have changed. */
function describe(
  id: UserId,
  nick: ByteString,
  login: Account,
  saved: SavedUser,
  config: Config,
): User {
  const { username, realname, realHost, address, secure } = saved;
  const host = cloakForAll({ host: realHost, address }, config) ?? realHost;
  const hasCloak = config.options.cloakHostModeX !== "" || saved.modes.includes(USER_MODE.cloaked);
  return createUser({
    id,
    server: THIS_SERVER,
    nick,
    username,
    realname,
    host,
    cloak: hasCloak ? cloakForModeX({ host, address }, config) : undefined,
    realHost,
    address,
    secure,
    ...accountFields(login),
    modes: saved.modes + USER_MODE.registered + USER_MODE.away,
    away: NOT_CONNECTED,
  });
}

/** Puts members back into a channel, and gives the accounts of those who are not as they were. */
function enter(
  { clock, config, live, sessions }: SessionHost,
  joins: JoinStamps,
  saved: SavedChannel,
  members: readonly Returning[],
): ByteString[] {
  const { name, incarnation } = saved;
  const { channels, users } = live.network();
  const present = channels.get(foldCase(name));
  if (!present) {
    // The network may have made the channel anew while this server was down. Dated from now, this
    // one then gives way, and it gets its age back if it meets its own incarnation.
    const isShared = config.servers.length > 0 && !isLocalChannel(name);
    const created = isShared ? clock.now() : saved.created;
    // What kept the channel while it was empty has been withdrawn, or it would be present.
    const isWithdrawn = (name: ByteString): boolean =>
      keepsChannel(name) || (name === CHANNEL_MODE.registered && isRegistered(saved));
    const settings = saved.settings.filter((it) => !it.add || !isWithdrawn(it.name));
    const report = { name, incarnation, created, settings, ranks: [], whole: true };
    live.commit({ kind: "mergeChannel", by: THIS_SERVER, ...report, entrants: members });
    return [];
  }
  const isSame = present.incarnation === incarnation;
  const admitted = new Set(
    members.filter(({ user }) => mayReturn(saved, present, users.get(user)!)),
  );
  const entrants = [...admitted].map(({ user, ranks }) => ({ user, ranks: isSame ? ranks : "" }));
  live.commit({ kind: "joinAll", by: THIS_SERVER, name, entrants });
  const now = live.stamp();
  const altered = members.filter((member) => !isSame || !admitted.has(member));
  for (const member of altered) {
    const local = sessions.byUser.get(member.user)!;
    if (admitted.has(member)) {
      joins.set(local.id, present.key, now);
      local.startHistoryAt(present.key, now);
    } else local.forgetHistoryStart(present.key);
  }
  return altered.map(({ account }) => account);
}
