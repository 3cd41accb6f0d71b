import type { OperatorConfig } from "../config/config.ts";
import { Client } from "../delivery/client.ts";
import type { Connection } from "../net/lines/connection.ts";
import type { ByteString } from "../protocol/bytes.ts";
import { USER_MODE, USER_MODES } from "../protocol/modes.ts";
import { ALL_PRIVILEGES, type Privilege } from "../protocol/privileges.ts";
import type { Clock } from "../state/clock.ts";
import type { Network } from "../state/network.ts";
import { isOperator, type User } from "../state/user.ts";
import type { Login, SaslExchange } from "./login.ts";
import type { OpenBatch } from "./open_batch.ts";
import { Throttle } from "./throttle.ts";

/** What DNS and IDENT said of a connection. */
export interface Lookups {
  readonly host?: ByteString | undefined;
  readonly ident?: ByteString | undefined;
}

/** What USER gave. The name is kept whole, for PAM; the user name ends before any `@` in it. */
export interface UserLine {
  readonly name: ByteString;
  readonly realname: ByteString;
}

/** Where a connection comes from, in the fields that a user made of it would have. */
type Hosts = Pick<User, "username" | "host" | "cloak" | "realHost" | "address">;

/** What a client has said so far on its way to becoming a user. */
export interface Registration {
  nick?: ByteString | undefined;
  /** The last nick that it asked for and found in use. */
  refusedNick?: ByteString;
  userLine?: UserLine;
  password?: ByteString;
  /** The parameters of PASS and CAPAB, in case it turns out to be a server. */
  pass?: readonly ByteString[];
  capab?: readonly ByteString[];
  /** Between CAP LS or CAP REQ and CAP END. */
  negotiating?: boolean;
  /** RequireAuthPing: the token sent, then `true` once it came back. */
  authPing?: ByteString | true;
  /** For how long it has waited for its logins to be checked. */
  waitedMs?: number;
  lookups?: Promise<Lookups> | undefined;
}

/**
 * One connection of a local client. It has the address, the TLS state, the capabilities and all
 * else that is mutable, and so stays out of the snapshot. A user may have several, or none.
 */
export class Session extends Client {
  readonly connection: Connection;
  readonly throttle: Throttle;
  /** The address that counts for limits and bans. Changed only through `Sessions`. */
  address: ByteString;
  /** Whether its address and its fingerprint rest on the word of a WEBIRC gateway. */
  viaGateway = false;
  /** Undefined once registered. */
  registration: Registration | undefined = {};
  /** Whether it has sent CAP LS with version 302 or later. */
  readsCapValues = false;
  /** The multiline message that it is sending. */
  batch: OpenBatch | undefined;
  /** What this connection has logged in to. */
  login: Login | undefined;
  /** The name after the `@` in a login such as `alice@phone`, in lower case. */
  device: ByteString | undefined;
  /** The nick that it was refused while connecting, and may get by a later login. */
  wantedNick: ByteString | undefined;
  /**
   * The connection's own hosts. Set only if it has attached to an existing user, whose hosts may
   * differ.
   */
  hosts: Hosts | undefined;
  /** What it last said with AWAY. The user's own state is combined from all their sessions. */
  away: ByteString | undefined;
  sasl: SaslExchange | undefined;
  /** The [Operator] block, of the present configuration, by which OPER admitted this connection. */
  operatorBlock: OperatorConfig | undefined;
  /** Whether it was attached when another server gave its user mode `o`. */
  operatorByLink = false;
  /** Whether `operatorBlock` rests on its login to the block's `Account`. */
  operatorByLogin = false;
  /**
   * True while this session changes its account's password, so that the change doesn't disconnect
   * it.
   */
  changesPassword = false;
  /** True while it waits for a login to be checked, and so is not read. */
  timeoutsPaused = false;
  lastHeard: number;
  /** When it last sent a message, for the idle time in WHOIS. */
  lastSpoke: number;
  /** When the PING that it hasn't answered was sent. */
  pingedAt = 0;
  closed = false;
  /** Whether it was ended without asking for it, so that its last lines may not have been read. */
  dropped = false;

  constructor(connection: Connection, clock: Clock) {
    super(connection.queue);
    this.throttle = new Throttle(clock);
    this.connection = connection;
    this.address = connection.transport.peer.address;
    this.lastHeard = this.lastSpoke = connection.opened;
  }

  /** Whether the user's own end of the connection has TLS. */
  get secure(): boolean {
    return this.connection.transport.secure;
  }

  /** Of the client's TLS certificate. */
  get fingerprint(): ByteString | undefined {
    return this.connection.transport.fingerprint;
  }

  override get hasOperatorPowers(): boolean {
    return this.operatorBlock !== undefined || this.operatorByLink;
  }

  override get privileges(): readonly Privilege[] | undefined {
    return this.operatorBlock?.privileges;
  }

  /** Keeps the time from counting against the client, until the returned function is called. */
  pauseTimeouts(now: () => number): () => void {
    if (this.timeoutsPaused) return () => {};
    const since = now();
    this.timeoutsPaused = true;
    return () => {
      const { registration } = this;
      this.timeoutsPaused = false;
      this.lastHeard = now();
      if (registration) registration.waitedMs = (registration.waitedMs ?? 0) + now() - since;
    };
  }

  /**
   * Its user, as this session may act for them: with only those of an operator's modes and
   * privileges that it has earned itself. Every check of a command starts from here.
   */
  userIn(network: Network): User | undefined {
    const user = this.userId === undefined ? undefined : network.users.get(this.userId);
    if (!user || !isOperator(user)) return user;
    if (!this.hasOperatorPowers) return withoutPowers(user);
    const { privileges = ALL_PRIVILEGES } = this;
    return privileges.length < ALL_PRIVILEGES.length ? limitedTo(privileges, user) : user;
  }

  /** Its user as bans and masks see this connection: with its own hosts. */
  withOwnHosts(user: User): User {
    return this.hosts ? { ...user, ...this.hosts } : user;
  }

  /** The first parameter of a numeric. */
  nickIn(network: Network): ByteString {
    return this.userIn(network)?.nick ?? this.registration?.nick ?? "*";
  }
}

/** The hosts of a user. */
export function hostsOf({ username, host, cloak, realHost, address }: User): Hosts {
  return { username, host, cloak, realHost, address };
}

function limitedTo(privileges: readonly Privilege[], user: User): User {
  const isEarned = (mode: string): boolean => {
    const needed = USER_MODES.get(mode)?.privilege;
    return !needed || privileges.includes(needed);
  };
  return { ...user, privileges, modes: [...user.modes].filter(isEarned).join("") };
}

function withoutPowers(user: User): User {
  const isPower = (mode: string): boolean =>
    mode === USER_MODE.operator || USER_MODES.get(mode)?.setBy === "operator";
  return { ...user, modes: [...user.modes].filter((mode) => !isPower(mode)).join("") };
}
