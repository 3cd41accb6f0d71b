import type { ByteString } from "./bytes.ts";

/** The client capabilities, each with what it does. */
export const CAPABILITIES = {
  "account-notify": "ACCOUNT when someone in a shared channel logs in or out.",
  "account-tag": "The sender's account on each message.",
  "away-notify": "AWAY when someone in a shared channel leaves or returns.",
  "batch": "Related lines arrive as a group.",
  "cap-notify": "CAP NEW and CAP DEL after a reload.",
  "chghost": "CHGHOST when someone's user name or host changes.",
  "draft/account-registration": "With `[Accounts] Registration`: REGISTER makes an account.",
  "draft/chathistory": "With `[History]`: CHATHISTORY fetches earlier messages.",
  "draft/event-playback": "With `[History]`: history includes JOIN, PART, TOPIC and the like.",
  "draft/extended-isupport": "ISUPPORT before registration, and 005 lines in a batch.",
  "draft/message-redaction": "With `[History]`: REDACT when a message is erased.",
  "draft/metadata-2": "The same as `draft/metadata-3`, with METADATA lines as notifications.",
  "draft/metadata-3": "METADATA: display names, avatars and other keys of users and channels.",
  "draft/multiline": "Messages of several lines, as one batch. Others get plain lines.",
  "draft/persistence": "With `[Accounts] AlwaysOn`: PERSISTENCE turns always-on on or off.",
  "draft/pre-away": "AWAY while connecting, for a device that connects in the background.",
  "draft/read-marker": "With `[History]`: MARKREAD tells how far one has read.",
  "draft/relaymsg": "A tag on each relayed message names the bridge that sent it.",
  "draft/webpush": "With `[Push]`: WEBPUSH subscribes a device to notifications.",
  "echo-message": "One's own messages come back as others see them.",
  "extended-join": "JOIN carries the account and the real name.",
  "extended-monitor": "AWAY, ACCOUNT, CHGHOST and SETNAME for monitored nicks too.",
  "invite-notify": "INVITE when another member invites someone; under `i`, half-operators only.",
  "labeled-response": "Replies carry the label of their command.",
  "message-tags": "Client tags, TAGMSG and message ids.",
  "multi-prefix": "All of a member's ranks in NAMES, WHO and WHOIS.",
  "no-implicit-names": "No NAMES after JOIN.",
  "sasl": "With `[Accounts]`, `PAM = yes` or services that offer it: AUTHENTICATE logs in.",
  "server-time": "The time at which each message was sent.",
  "setname": "SETNAME when someone's real name changes.",
  "soju.im/webpush": "The same as `draft/webpush`.",
  "standard-replies": "WARN for a list that was cut short, FAIL for a scrubbed CTCP.",
  "sts": "With `[SSL] STSDuration`: tells clients to use TLS from now on.",
  "userhost-in-names": "nick!user@host in NAMES.",
  "znc.in/playback": "With `[History]`: `PRIVMSG *playback :play` fetches earlier messages.",
  "znc.in/self-message":
    "With `[Accounts] MultiClient`: private messages that one's other devices send.",
} as const;

export type Capability = keyof typeof CAPABILITIES;

/** One bit for each capability, so that a set can key a cache. Bits are never stored. */
export type CapabilitySet = bigint;

export const NO_CAPABILITIES: CapabilitySet = 0n;

const NAMES = Object.keys(CAPABILITIES) as Capability[];

export const CAP = Object.fromEntries(
  NAMES.map((name, index) => [name, 1n << BigInt(index)]),
) as Readonly<Record<Capability, CapabilitySet>>;

export function isCapability(name: ByteString): name is Capability {
  return Object.hasOwn(CAPABILITIES, name);
}

export function hasCapability(set: CapabilitySet, name: Capability): boolean {
  return (set & CAP[name]) !== NO_CAPABILITIES;
}

export function hasAllCapabilities(set: CapabilitySet, wanted: CapabilitySet): boolean {
  return (set & wanted) === wanted;
}

export function capabilityNames(set: CapabilitySet): Capability[] {
  return NAMES.filter((name) => set & CAP[name]);
}

export function capabilitySet(names: readonly Capability[]): CapabilitySet {
  return names.reduce((set, name) => set | CAP[name], NO_CAPABILITIES);
}

/** Whether a client has asked for either version of IRCv3's metadata. */
export function readsProfiles(set: CapabilitySet): boolean {
  return hasCapability(set, "draft/metadata-3") || hasCapability(set, "draft/metadata-2");
}
