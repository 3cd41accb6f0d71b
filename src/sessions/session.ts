import type { Exchange } from "../commands/accounts/sasl/mechanism.ts";
import { Client } from "../delivery/client.ts";
import type { Connection } from "../net/lines/connection.ts";
import type { ByteString } from "../protocol/bytes.ts";
import type { Network } from "../state/network.ts";
import type { User } from "../state/user.ts";
import type { Identity } from "./login.ts";
import type { OpenBatch } from "./open_batch.ts";
import { Throttle } from "./throttle.ts";

/** What DNS and IDENT said of a connection. */
export interface Lookups {
  readonly host?: ByteString | undefined;
  readonly ident?: ByteString | undefined;
}

/** From USER. The name is as given, for PAM; what follows an `@` is no part of the user name. */
export interface Login {
  readonly name: ByteString;
  readonly realname: ByteString;
}

/** What a client has said so far on its way to becoming a user. */
export interface Registration {
  nick?: ByteString | undefined;
  /** The last nick that it asked for and found in use. */
  refusedNick?: ByteString;
  login?: Login;
  password?: ByteString;
  /** The parameters of PASS and CAPAB, in case it turns out to be a server. */
  pass?: readonly ByteString[];
  capab?: readonly ByteString[];
  /** Between CAP LS or CAP REQ and CAP END. */
  negotiating?: boolean;
  /** RequireAuthPing: the token sent, then `true` once it came back. */
  authPing?: ByteString | true;
  lookups?: Promise<Lookups> | undefined;
}

/** A local client's connection: all about it that is mutable, and so outside the snapshot. */
export class Session extends Client {
  readonly connection: Connection;
  readonly throttle = new Throttle();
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
  /** Who it has logged in as, on this server. */
  identity: Identity | undefined;
  sasl: Exchange | undefined;
  /** While true, the stored password may be newer than `identity`, and rightly so. */
  changesPassword = false;
  lastHeard: number;
  /** When it last sent a message, for the idle time in WHOIS. */
  lastSpoke: number;
  /** When the PING that it hasn't answered was sent. */
  pingedAt = 0;
  closed = false;

  constructor(connection: Connection) {
    super(connection.queue);
    this.connection = connection;
    this.address = connection.transport.peer.address;
    this.lastHeard = this.lastSpoke = connection.opened;
  }

  userIn(network: Network): User | undefined {
    return this.userId === undefined ? undefined : network.users.get(this.userId);
  }

  /** The first parameter of a numeric. */
  nickIn(network: Network): ByteString {
    return this.userIn(network)?.nick ?? this.registration?.nick ?? "*";
  }
}
