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
import { keepsChannel } from "../../../state/channel.ts";
import { type Entrant, settingsMerge } from "../../../state/event.ts";
import { findUser } from "../../../state/network.ts";
import { THIS_SERVER } from "../../../state/server.ts";
import { createUser, type User, type UserId } from "../../../state/user.ts";
import type { Account } from "../../../store/accounts.ts";
import type { SavedUser } from "../../../store/always_on.ts";
import type { SavedChannel } from "../../../store/channels.ts";
import type { Credentials } from "../../../store/credentials.ts";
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

/**
 * How many users are restored together. Each JOIN copies its user and part of its channel. In a
 * small group those copies are soon dropped, and never reach the heap's old generation.
 */
const USERS_AT_ONCE = 20;

/** Only a session's login is ever compared with a password, so restored users need not hold theirs. */
const NO_CREDENTIALS: Credentials = { salt: "", iterations: 0, storedKey: "", serverKey: "" };

/** Puts this server's always-on users into the network, and into their channels. */
export async function restoreUsers(
  host: SessionHost,
  store: Store,
  joins: JoinStamps,
): Promise<Restored> {
  const channels = new Map((await store.alwaysOn.channels()).map((it) => [foldCase(it.name), it]));
  const restored = { users: [] as AlwaysOnUser[], channels, altered: new Set<ByteString>() };
  for (let after = "";;) {
    const rows = await store.alwaysOn.list(after, USERS_AT_ONCE);
    if (rows.length === 0) break;
    const accounts = await store.accounts.findAll(rows.map(({ account }) => account));
    const returning = new Map<SavedChannel, Entrant[]>();
    for (const { account, seen, state, awaySince } of rows) {
      after = account;
      const login = accounts.get(account);
      const saved: SavedUser = JSON.parse(state);
      const local = login && introduce(host, store, login, saved, seen);
      if (!local) {
        restored.altered.add(account);
        continue;
      }
      restored.users.push({ account: login.id, local, seen });
      for (const [key, ranks, joined, historyStart] of saved.channels) {
        const channel = channels.get(key);
        if (!channel) continue;
        const entrant = { user: local.id, ranks };
        if (!returning.get(channel)?.push(entrant)) returning.set(channel, [entrant]);
        if (joined && joined.time >= (awaySince ?? Infinity)) joins.set(local.id, key, joined);
        if (historyStart) local.startHistoryAt(key, historyStart);
      }
    }
    for (const [channel, members] of returning) {
      for (const { login } of enter(host, joins, channel, members)) {
        restored.altered.add(login!.id!);
      }
    }
  }
  if (restored.users.length > 0) host.log.info(`Restored ${restored.users.length} always-on users`);
  return restored;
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
  const local = sessions.addUser(user.id, { ...login, credentials: NO_CREDENTIALS });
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

/** Puts members back into a channel, and gives those who are not in it as they were. */
function enter(
  host: SessionHost,
  joins: JoinStamps,
  saved: SavedChannel,
  members: readonly Entrant[],
): LocalUser[] {
  const { live, sessions } = host;
  const { channels, users } = live.network();
  const present = channels.get(foldCase(saved.name));
  if (!present) {
    reopen(host, saved, members);
    return [];
  }
  const isSame = present.incarnation === saved.incarnation;
  const admitted = members.filter(({ user }) => mayReturn(saved, present, users.get(user)!));
  const entrants = isSame ? admitted : admitted.map(({ user }) => ({ user, ranks: "" }));
  live.commit({ kind: "joinAll", by: THIS_SERVER, name: saved.name, entrants });
  // A feature may have changed their ranks as they came in.
  const inside = live.network().channels.get(present.key)!.members;
  const altered = members.filter(({ user, ranks }) => !isSame || inside.get(user) !== ranks);
  return altered.map(({ user }) => {
    const local = sessions.byUser.get(user)!;
    if (!inside.has(user)) local.forgetHistoryStart(present.key);
    else if (!isSame) {
      const now = live.stamp();
      joins.set(user, present.key, now);
      local.startHistoryAt(present.key, now);
    }
    return local;
  });
}

/** Makes a channel again that has ended with the last run. */
function reopen(
  { clock, config, live }: SessionHost,
  saved: SavedChannel,
  entrants: readonly Entrant[],
): void {
  const { name, incarnation } = saved;
  // The network may have made the channel anew while this server was down. This one is dated from
  // now, so that it loses to such a channel. It gets its age back if it meets its own incarnation.
  const created = config.servers.length > 0 && !isLocalChannel(name) ? clock.now() : saved.created;
  // What kept the channel while it was empty has been withdrawn, or it would be present.
  const settings = saved.settings.filter(({ add, name }) =>
    !add || !(keepsChannel(name) || name === CHANNEL_MODE.registered)
  );
  const merge = settingsMerge(THIS_SERVER, { name, incarnation, created }, settings);
  live.commit({ ...merge, entrants, whole: true });
}
