import type { Config } from "../config/config.ts";
import type { Announcement } from "../delivery/announcement.ts";
import type { Log } from "../log/log.ts";
import type { HttpRequest, HttpResponse } from "../net/http/messages.ts";
import type { Transport } from "../net/stream.ts";
import type { ByteString, Text } from "../protocol/bytes.ts";
import type { Capability, CapabilitySet } from "../protocol/capabilities.ts";
import type { Failure } from "../protocol/failure.ts";
import type { Folded } from "../protocol/fold_case.ts";
import type { Numeric } from "../protocol/numerics/numeric.ts";
import type { Rank } from "../protocol/ranks.ts";
import type { Stamp } from "../protocol/stamp.ts";
import type { JoinAttempt } from "../rules/joining.ts";
import type { Contact, OutgoingText } from "../rules/outgoing_text.ts";
import type { EntryRefusal } from "../sessions/refuse.ts";
import type { Session } from "../sessions/session.ts";
import type { Change } from "../state/change.ts";
import type { Channel } from "../state/channel.ts";
import type { Speech } from "../state/event.ts";
import type { Origin } from "../state/live_network.ts";
import type { Setting } from "../state/setting.ts";
import type { User } from "../state/user.ts";
import type { Account } from "../store/accounts.ts";
import type { Store } from "../store/store.ts";
import type { Archive } from "./archive.ts";
import type { Command, Result, Service, ServiceCommand } from "./command.ts";
import type { Context, EarlyContext, QueryContext } from "./context.ts";
import type { Ircd } from "./ircd.ts";

/**
 * An optional part of the daemon, such as history. This is its description, which is always at
 * hand for HELP and the manual. Its code is loaded only when the configuration turns it on.
 */
export interface Feature<Running extends RunningFeature = RunningFeature> {
  /** The heading of its commands in the manual. */
  readonly name: string;
  isOn(config: Config): boolean;
  /** For a feature that needs no key: it is on, but is loaded only once something needs it. */
  readonly demand?: Demand;
  /** Imports the code, and does nothing else: it is also called to load ahead of a chroot. */
  load(): Promise<FeatureCode<Running>>;
  /** While the feature is off, a client that sends one of them gets 421. */
  readonly commands?: readonly Command[];
  /** The built-in services that answer while it is on. */
  readonly services?: readonly Service[];
  /** Commands of its own services or of another feature's, which exist while both are on. */
  readonly serviceCommands?: readonly ServiceCommand[];
  /** The capabilities that are offered only while it is on. */
  readonly capabilities?: CapabilityValues;
  /** Its tokens in 005. Until the daemon serves clients, it may not have started. */
  isupport?(config: Config, features: Features): readonly ByteString[];
}

/** What starts a feature that waits until it is needed, besides any of its own commands. */
export interface Demand {
  byConfig?(config: Config): boolean;
  /** The feature starts a moment after a channel gets such a setting, and finds it in the snapshot. */
  bySetting?(setting: Setting): boolean;
  /** The feature starts a moment after a user gets this mode. */
  readonly byUserMode?: string;
  /** The feature starts when a client requests one of these, before its next line is read. */
  readonly byCapabilities?: CapabilitySet;
}

/** For each capability its value: "" where it has none, and undefined where it is not offered. */
export type CapabilityValues = Readonly<
  Partial<Record<Capability, (config: Config, transport: Transport) => ByteString | undefined>>
>;

/** What a feature may use of the daemon. Its parts each `Pick` the little that they need. */
export interface FeatureHost extends Ircd {
  /** Open before any feature starts. Undefined without a `Database`. */
  readonly store: Store | undefined;
  /** When the certificate of the TLS ports expires. Undefined without such a port. */
  readonly certificateExpiry: number | undefined;
  /** Has the TLS ports serve the certificate that a feature supplies now. Nobody is dropped. */
  swapCertificate(): Promise<void>;
}

/** A feature whose code has been loaded. */
export interface FeatureCode<Running extends RunningFeature = RunningFeature> {
  /**
   * Does what may fail or needs privileges, such as binding a port, before the first start and
   * before each reload. If it rejects, the configuration is not taken.
   */
  prepare?(config: Config, log: Log): Promise<PendingChange | undefined>;
  /** Called once: when the daemon begins to serve, or at the first reload that turns it on. */
  start(host: FeatureHost): Running | Promise<Running>;
  /** Gives up what `prepare` has taken, even if the feature never started. */
  release?(): Promise<void>;
}

/** What `prepare` has made ready. Exactly one of the two is called, and neither may reject. */
export interface PendingChange {
  commit(): Promise<void>;
  cancel(): Promise<void>;
}

/**
 * The hooks by which a feature refuses something. Each runs after the core's own rules have allowed
 * it, and the first refusal holds. A hook that refuses counts that with `usage.countRefusal`.
 */
export interface Screens {
  /** Judges a new connection, and judges it again when the WEBIRC `gateway` names its address. */
  refuseConnection?(session: Session, gateway?: ByteString): EntryRefusal | undefined;
  /** Fetches what `refuseEntry` needs, once the client's own address is known. It must not reject. */
  beforeEntry?(context: EarlyContext): Promise<void> | undefined;
  /** Judges a client that is about to become `user`, or to attach to another user. */
  refuseEntry?(context: EarlyContext, user: User): EntryRefusal | undefined;
  /** Judges a JOIN of a local user, right before its commit. */
  refuseJoin?(context: Context, attempt: JoinAttempt): Numeric | undefined;
  /** Judges a text right before its commit. It may also end the session. */
  refuseText?(context: Context, outgoing: OutgoingText): Numeric | undefined;
  /** Judges what is about to reach a local user. It gives the replies for the sender. */
  refuseContact?(contact: Contact): readonly Numeric[] | undefined;
  /** Judges a message that is about to be kept for an account that has no user. */
  refuseOffline?(context: Context, account: Account): Numeric | undefined;
  /** Judges a client that wants to make an account. `beforeEntry` has run for it. */
  refuseAccount?(context: EarlyContext): Failure | undefined;
}

/**
 * The hooks of a feature that has started. If a reload turns it off, it still gets `onChange`,
 * `configure` and `stop`, so that it is up to date when it is turned on again.
 */
export interface RunningFeature extends Screens {
  /** Hears of each change, after local clients have. It must not wait. */
  onChange?(change: Change, origin: Origin): void;
  /** Runs in the greeting of a client that has just registered, right before the MOTD. */
  beforeMotd?(context: Context): Result;
  /** Runs after the MOTD of a client that has just registered. */
  onWelcome?(context: Context): Result;
  /**
   * The user to whom a client that is logged in attaches by asking for a nick, or why it may not.
   * Undefined where the usual rules for nicks hold.
   */
  userToAttach?(accountId: ByteString, nick: ByteString): User | Numeric | undefined;
  /**
   * Runs for each session that has become one of a user's, be it the first. It follows `onWelcome`
   * and the JOINs of the channels that the user is in. All that has happened from `since` on waits
   * until it returns, and is delivered then.
   */
  onAttach?(context: Context, since: Stamp): Result;
  /** Takes a message whose target is nobody's nick, or gives undefined at once to leave it. */
  takeMessage?(context: Context, target: ByteString, speech: Speech): Promise<void> | undefined;
  /** Hears of a private message that is kept for an account with no user. It must not wait. */
  onKeptOffline?(accountId: ByteString, message: Announcement): void;
  /** The stored messages, if this is the feature that keeps them. */
  readonly archive?: Archive;
  /**
   * Runs before a local user's JOIN is checked, and before a session that attaches is sent one of
   * its user's channels. It may wait, as for the store.
   */
  beforeJoin?(context: Context, name: ByteString): Result;
  /** The rank that a channel keeps for a local user, who is given it with their JOIN. */
  keptRank?(user: User, channel: Folded): Rank | undefined;
  /** Runs for each session that is sent its own JOIN, between that and the topic. */
  onJoin?(session: Session, channel: Channel): void;
  /** Runs for each user who is online when a session begins to monitor their nick. */
  onMonitor?(session: Session, user: User): void;
  /** Its lines in the WHOIS of a user. */
  whoisReplies?(context: QueryContext, user: User): readonly Numeric[];
  /** Answers a request on a web port, or gives undefined at once if the path is not its own. */
  answerHttp?(request: HttpRequest): HttpResponse | Promise<HttpResponse> | undefined;
  /** Hands a mail to the mail server, and says whether that has taken it. */
  sendMail?(to: Text, subject: Text, body: Text): Promise<boolean>;
  /** Follows the configuration: right after the start, and after each reload. */
  configure?(): void;
  /** Resolves once all that it has to keep of the changes so far is on disk. */
  flush?(): Promise<void>;
  /** Runs when the daemon stops, after the last client has gone and before the store closes. */
  stop?(): void;
}

/** A service with the commands that all features have given it, in the order of their names. */
export interface ServiceTable extends Service {
  readonly commands: readonly ServiceCommand[];
}

/** The built-in services, by folded nick. */
export type ServiceDirectory = ReadonlyMap<Folded, ServiceTable>;

/** The daemon's features, as the core sees them. */
export interface Features {
  /** Every feature, on or off. */
  readonly all: readonly Feature[];
  /** Those that have started and are on. */
  readonly active: readonly RunningFeature[];
  /** The built-in services of those that are on. */
  readonly services: ServiceDirectory;
  /** Resolves once the features that changes have called for have started. Undefined if they have. */
  readonly starting: Promise<void> | undefined;
  /** Starts a feature that has a `demand`. Gives undefined at once if it is running. */
  startNow(feature: Feature): Promise<void> | undefined;
  /** For a feature's own commands, which run only while it is on. */
  running<Running extends RunningFeature>(feature: Feature<Running>): Running;
}
