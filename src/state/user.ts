import type { ByteString } from "../protocol/bytes.ts";
import type { Folded } from "../protocol/fold_case.ts";
import { USER_MODE } from "../protocol/modes.ts";
import type { Privilege } from "../protocol/privileges.ts";
import { NO_PROFILE_KEYS, type ProfileKeys } from "../protocol/profile_keys.ts";
import type { ServerId } from "./server.ts";
import { NO_VERSION, type Version } from "./version.ts";

/**
 * A user's id, which stays the same when the nick changes. Users and servers draw from one
 * sequence.
 */
export type UserId = number & { readonly identifies: "user" };

/** What WEBIRC, services, SETNAME and a client's METADATA can change. */
export interface Profile {
  readonly username: ByteString;
  /** The host that the network knows; with CloakHost, already not the real one. */
  readonly host: ByteString;
  /** Shown in place of the host while mode `x` is set. */
  readonly cloak: ByteString | undefined;
  /** The looked-up host and the address. Unknown for users behind an ngIRCd. */
  readonly realHost: ByteString | undefined;
  readonly address: ByteString | undefined;
  readonly realname: ByteString;
  readonly account: ByteString | undefined;
  /**
   * What private history and read markers belong to. Set only where the store or the configured
   * services vouch for `account`: a name that any other peer announces unlocks nothing.
   */
  readonly accountId: ByteString | undefined;
  readonly secure: boolean;
  readonly fingerprint: ByteString | undefined;
  /** Only the user's own server changes them, so they need no versions. */
  readonly profileKeys: ProfileKeys;
}

export interface Invitation {
  readonly channel: Folded;
  /** Keeps an invitation from opening a later channel of the same name. */
  readonly incarnation: ByteString;
  /** Whether it gets its holder past `i` and the bans: only if it was needed when it was given. */
  readonly admits: boolean;
}

export interface User extends Profile {
  readonly kind: "user";
  readonly id: UserId;
  readonly server: ServerId;
  readonly nick: ByteString;
  /** When the nick was taken. It decides who keeps a nick that two users hold. */
  readonly nickVersion: Version;
  readonly service: boolean;
  readonly modes: string;
  /** Defined exactly while mode `a` is set. */
  readonly away: ByteString | undefined;
  /** In the order of joining. For a handful, a persistent set would take ten times the memory. */
  readonly channels: readonly Folded[];
  readonly invitations: readonly Invitation[];
  /**
   * The privileges of an operator whose [Operator] block limits them. It is set only in the copy
   * that `Session.userIn` gives, and never in the snapshot. Another server's operator has been
   * checked by that server.
   */
  readonly privileges?: readonly Privilege[];
}

export type NewUser =
  & Pick<User, "id" | "server" | "nick" | "username" | "host" | "realname">
  & Partial<Profile & Pick<User, "nickVersion" | "service" | "modes" | "away">>;

/** The away text of a user whose server sends only the mode. */
export const DEFAULT_AWAY = "Away";

const NO_CHANNELS: readonly Folded[] = [];
const NO_INVITATIONS: readonly Invitation[] = [];

/**
 * Makes a user. Every field is always present, in one order, so that all users share one V8 shape.
 */
export function createUser(fields: NewUser, version: Version = NO_VERSION): User {
  const modes = fields.modes ?? "";
  return {
    kind: "user",
    id: fields.id,
    server: fields.server,
    nick: fields.nick,
    nickVersion: fields.nickVersion || version,
    username: fields.username,
    host: fields.host,
    cloak: fields.cloak,
    realHost: fields.realHost,
    address: fields.address,
    realname: fields.realname,
    account: fields.account,
    accountId: fields.accountId,
    secure: fields.secure ?? false,
    fingerprint: fields.fingerprint,
    profileKeys: fields.profileKeys ?? NO_PROFILE_KEYS,
    service: fields.service ?? false,
    modes,
    away: modes.includes(USER_MODE.away) ? fields.away ?? DEFAULT_AWAY : undefined,
    channels: NO_CHANNELS,
    invitations: NO_INVITATIONS,
  };
}

export function isOperator(user: User): boolean {
  return user.modes.includes(USER_MODE.operator);
}

/** Whether a user is an IRC operator who has a privilege. */
export function hasPrivilege(user: User, privilege: Privilege): boolean {
  return isOperator(user) && (user.privileges?.includes(privilege) ?? true);
}

export function shownHost(user: User): ByteString {
  return user.cloak !== undefined && user.modes.includes(USER_MODE.cloaked)
    ? user.cloak
    : user.host;
}

/** `nick!user@host`, as other users see it. */
export function shownMask(user: User): ByteString {
  return `${user.nick}!${user.username}@${shownHost(user)}`;
}
