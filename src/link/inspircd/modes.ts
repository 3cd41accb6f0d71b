// The modes that services are told of. They have the same letters here as in InspIRCd. User mode `R`
// is not among them: the protocol has accounts for that, so the mode follows the account.

import type { ByteString } from "../../protocol/bytes.ts";
import type { ModeChange } from "../../protocol/mode_changes.ts";
import { CHANNEL_MODE, CHANNEL_MODES, USER_MODE } from "../../protocol/modes.ts";
import { ALL_RANKS, isRank, RANK, rankPrefixes, RANKS } from "../../protocol/ranks.ts";
import { addsTimedEntry } from "../render/channels.ts";

/** Services learn what a letter means from its name. */
const CHANNEL_MODE_NAMES = new Map<string, ByteString>([
  [CHANNEL_MODE.ban, "ban"],
  [CHANNEL_MODE.exception, "banexception"],
  [CHANNEL_MODE.inviteException, "invex"],
  [CHANNEL_MODE.key, "key"],
  [CHANNEL_MODE.limit, "limit"],
  [CHANNEL_MODE.noCtcp, "noctcp"],
  [CHANNEL_MODE.inviteOnly, "inviteonly"],
  [CHANNEL_MODE.moderated, "moderated"],
  [CHANNEL_MODE.registeredSpeak, "regmoderated"],
  [CHANNEL_MODE.noExternal, "noextmsg"],
  [CHANNEL_MODE.noNickChange, "nonick"],
  [CHANNEL_MODE.operatorsOnly, "operonly"],
  [CHANNEL_MODE.persistent, "permanent"],
  [CHANNEL_MODE.noKick, "nokick"],
  [CHANNEL_MODE.registered, "c_registered"],
  [CHANNEL_MODE.registeredOnly, "reginvite"],
  [CHANNEL_MODE.secret, "secret"],
  [CHANNEL_MODE.topicLock, "topiclock"],
  [CHANNEL_MODE.noInvite, "noinvite"],
  [CHANNEL_MODE.secureOnly, "sslonly"],
  [RANK.owner, "founder"],
  [RANK.admin, "admin"],
  [RANK.op, "op"],
  [RANK.halfOp, "halfop"],
  [RANK.voice, "voice"],
]);

const USER_MODE_NAMES = new Map<string, ByteString>([
  [USER_MODE.bot, "bot"],
  [USER_MODE.callerId, "callerid"],
  [USER_MODE.hideChannels, "hidechans"],
  [USER_MODE.invisible, "invisible"],
  [USER_MODE.operator, "oper"],
  [USER_MODE.wallops, "wallops"],
]);

/** The values of `CAPAB CHANMODES` and `CAPAB USERMODES`, and the modes' part of `CAPABILITIES`. */
export function declaredModes(): Record<"channel" | "user" | "capabilities", ByteString> {
  const letters = [...CHANNEL_MODE_NAMES.keys()];
  // Services may set mode `x`, and never hear of it. So Anope ends a vhost by setting it, and not by
  // naming the host that the user came with, which may be their real one or that very vhost.
  const userModes = [...USER_MODE_NAMES, [USER_MODE.cloaked, "cloak"]];
  const kinds = ["list", "key", "value", "flag"]
    .map((kind) => letters.filter((it) => CHANNEL_MODES.get(it)!.kind === kind).join(""));
  return {
    channel: [...CHANNEL_MODE_NAMES]
      .map(([mode, name]) => `${name}=${isRank(mode) ? RANKS[mode].prefix : ""}${mode}`).join(" "),
    user: userModes.map(([mode, name]) => `${name}=${mode}`).join(" "),
    capabilities: `CHANMODES=${kinds.join(",")} ` +
      `USERMODES=,,,${userModes.map(([mode]) => mode).join("")} ` +
      `PREFIX=(${ALL_RANKS})${rankPrefixes(ALL_RANKS, true)}`,
  };
}

export function isDeclaredUserMode(mode: string): boolean {
  return USER_MODE_NAMES.has(mode);
}

export function declaredUserModes(modes: string): string {
  return [...modes].filter(isDeclaredUserMode).join("");
}

/** Whether a change crosses the link. Services would keep a timed entry after its time. */
export function isDeclared(change: ModeChange): boolean {
  return CHANNEL_MODE_NAMES.has(change.mode) && !addsTimedEntry(change);
}
