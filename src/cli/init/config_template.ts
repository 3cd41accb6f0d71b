import { join } from "node:path";
import type { Text } from "../../protocol/bytes.ts";
import { type Answers, MAX_NICK_LENGTH, TERMS } from "./answers.ts";

/** What goes into a new configuration. */
export interface Plan extends Omit<Answers, "password"> {
  /** An absolute path, so that the daemon may start anywhere. */
  readonly folder: Text;
  /** The address that users open. */
  readonly url: Text;
  readonly cloakSalt: string;
}

/** What `init` and the daemon keep in the folder. */
export const FILES = {
  config: "ngircd.conf",
  database: "denircd.db",
  certificate: "self-signed.pem",
  acme: "acme",
  uploads: "uploads",
} as const;

/** ACME needs port 80, and with it the right to bind 443. Without ACME, no port needs root. */
export const PORTS = {
  irc: 6697,
  ircWithCertificate: 6698,
  http: 80,
  https: 443,
  unprivilegedHttps: 8443,
} as const;

/** The text of a configuration for a community. To extend it, add to one of the parts below. */
export function configText(plan: Plan): string {
  return [server, ports, community, people].map((part) => part(plan)).join("\n");
}

const server = ({ name, admin, listen, cloakSalt }: Plan): string =>
  `# The configuration of ${name}, written by "denircd init". Keep it private.
#
# Lines that start with # or ; are comments. Remove a ; to enable that setting. Don't put quotes
# around a value. Check a change with "denircd --configtest --strict --config FILE", and apply it
# with SIGHUP or REHASH. docs/options.md describes every key.

[Global]
	Name = ${name}
	Info = The chat of ${name}
	AdminInfo1 = Run by ${admin}
	MotdPhrase = Welcome to ${name}. Everybody meets in #lobby.

	# Without Listen, the ports open on all addresses.
	${listen ? `Listen = ${listen}` : ";Listen = 127.0.0.1"}

	# When started as root, become this user once the ports are bound. It must own this folder.
	;ServerUID = irc

[Limits]
	# These allow for a household or an office that shares one address, with several devices each.
	MaxConnectionsIP = 50
	MaxConnectRate = 60:60
	MaxJoins = 200
	MaxListSize = 1000
	MaxNickLength = ${MAX_NICK_LENGTH}

[Options]
	# Only operators see where users connect from. Others see a cloak, which is made with this
	# salt. Keep it secret, and don't change it, or bans on cloaks will stop matching.
	CloakHost = %h.users
	CloakHostSalt = ${cloakSalt}
	DNS = no
	Ident = no
	PAM = no

	DefaultChannelModes = nt
	OperCanUseMode = yes
`;

const ports = (plan: Plan): string => plan.acme ? withAcme(plan) : withOwnCertificate(plan);

const IRC_PORTS = `[SSL]
	# For IRC clients. There is no port without TLS.
	Ports = ${PORTS.irc}, ${PORTS.ircWithCertificate}

	# Only this port asks for a client certificate, for those who log in with one.
	ClientCertificatePorts = ${PORTS.ircWithCertificate}`;

const withAcme = ({ acme, folder, url }: Plan): string =>
  `${IRC_PORTS}

[Web]
	# The plain port answers Let's Encrypt's checks, and redirects browsers to the TLS port.
	Ports = ${PORTS.http}
	SSLPorts = ${PORTS.https}
	URL = ${url}

[ACME]
	# The daemon gets its certificate from Let's Encrypt, and renews it.
	# The terms are at ${TERMS}
	AgreeToTerms = yes
	Email = ${acme}
	Folder = ${join(folder, FILES.acme)}
`;

const withOwnCertificate = ({ folder, url }: Plan): string =>
  `${IRC_PORTS}

	# Self-signed, so browsers warn of it. Name your own files here, or use [ACME].
	CertFile = ${join(folder, FILES.certificate)}
	KeyFile = ${join(folder, FILES.certificate)}

[Web]
	# The web client, and the address that users open.
	SSLPorts = ${PORTS.unprivilegedHttps}
	URL = ${url}

# For a certificate from Let's Encrypt: remove CertFile and KeyFile, add "Ports = ${PORTS.http}" to [Web],
# and enable this section. The terms are at ${TERMS}
;[ACME]
	;AgreeToTerms = yes
	;Email = you@example.org
	;Folder = ${join(folder, FILES.acme)}
`;

const community = ({ folder }: Plan): string =>
  `[Storage]
	# Accounts, history and channels. "denircd backup FILE" copies it while the daemon runs.
	Database = ${join(folder, FILES.database)}

[Accounts]
	Enabled = yes
	RegisterBeforeConnect = yes

	# An account's devices share one nick, which stays in its channels even with no device connected.
	MultiClient = yes
	AlwaysOn = opt-out
	OfflineMessages = yes

	# For a closed server, whose accounts you make with "denircd account add NAME".
	;Registration = no
	;RequireLogin = yes

[History]
	Enabled = yes
	RetentionDays = 365

	# After a JOIN, IRC clients that can't fetch history are shown this many earlier messages.
	ReplayOnJoin = 25

[Push]
	# Tells phones and browsers of private messages and mentions, through their push services.
	Enabled = yes

[Uploads]
	# Pictures and files that accounts share. They last as long as the messages that link to them.
	Folder = ${join(folder, FILES.uploads)}
	RetentionDays = 365
	MaxFileMiB = 25
	MaxAccountMiB = 500
	MaxTotalMiB = 5000

[Metrics]
	# For Prometheus and "denircd health", on 127.0.0.1.
	;Port = 9167
`;

const people = ({ admin }: Plan): string =>
  `[Operator]
	# Whoever logs in to this account over TLS is an IRC operator.
	Name = ${admin}
	Account = ${admin}

# One block for each moderator. docs/moderation.md says what to do about trolls and raids.
;[Operator]
	;Name = bob
	;Account = bob
	;Privileges = kill, ban, channels

[Channel]
	# Everybody joins it, and its founder hands out the ranks there.
	Name = #lobby
	Founder = ${admin}
	Topic = Say hello
	Modes = +nt
	Autojoin = yes
`;
