import { CHANNEL_MODE } from "../../protocol/modes.ts";
import { LOG_CHANNEL } from "../../protocol/names.ts";
import { type Rank, toRanks } from "../../protocol/ranks.ts";
import { Refusal } from "../connection/connection.ts";
import type { Session } from "../connection/session.ts";
import { replyTags } from "../state/entries.ts";
import { WHO_TOKEN } from "../state/hear.ts";
import { keyOf } from "../state/line.ts";
import type { Conversation, Entry } from "../state/model.ts";
import { personOf, ranksOf } from "../state/queries.ts";
import { REACT_TAG, UNREACT_TAG } from "../state/speech.ts";
import { stripFormatting } from "../text/formatting.ts";
import { askService } from "./account.ts";

/** The refusals of a JOIN, in words that need no knowledge of modes. */
const JOIN_REFUSALS: Readonly<Record<string, string>> = {
  "405": "You are in as many channels as this server allows.",
  "471": "This channel is full.",
  "473": "This channel is open by invitation only.",
  "474": "You are banned from this channel.",
  "475": "This channel needs its password.",
};

/** Joins a channel. A refusal is shown in the channel's place, and thrown. */
export async function join(session: Session, name: string, key?: string): Promise<void> {
  try {
    await session.request("JOIN", name, ...key ? [key] : []);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const text = JOIN_REFUSALS[error.code] ?? error.message;
    session.dispatch({ kind: "info", name, text, time: Date.now() });
    throw new Refusal(error.code, text);
  } finally {
    // Whatever the answer, a JOIN that didn't let the user in is not to be sent again and again.
    const isIn = session.state.conversations.get(keyOf(name))?.membership === "joined";
    if (session.state.isOnline && !isIn) session.dispatch({ kind: "shutOut", name });
  }
}

/** Asks for what a JOIN doesn't tell: the channel's modes, and who is away or has an account. */
export async function inspect(session: Session, name: string): Promise<void> {
  await session.request("MODE", name);
  if (session.state.isupport.has("WHOX")) await session.request("WHO", name, `%tnfa,${WHO_TOKEN}`);
}

/** A channel as the browser lists it. */
interface Listing {
  readonly name: string;
  readonly members: number;
  readonly topic: string;
}

/** The channels that this user may see, the largest first. */
export async function listChannels(session: Session): Promise<Listing[]> {
  return (await session.request("LIST")).filter(({ command }) => command === "322")
    .map(({ params: [, name = "", members, topic = ""] }) => (
      { name, members: Number(members), topic: stripFormatting(topic) }
    ))
    .filter(({ name }) => name !== LOG_CHANNEL)
    .sort((a, b) => b.members - a.members || a.name.localeCompare(b.name));
}

/** Puts an emoji under a message, or takes one's own back. */
export function toggleReaction(session: Session, name: string, { id }: Entry, emoji: string) {
  const reactions = session.state.conversations.get(keyOf(name))?.reactions.get(id);
  const isOn = reactions?.some((it) => it.isMine && it.isOn && it.emoji === emoji);
  const tags = { ...replyTags(id), [isOn ? UNREACT_TAG : REACT_TAG]: emoji };
  return session.sendTags(name, tags);
}

/** Whether ChanServ is there to keep channels. */
export async function hasChanServ(session: Session): Promise<boolean> {
  const [reply] = await session.request("ISON", "ChanServ");
  return keyOf(reply?.params[1]?.trim() ?? "") === "chanserv";
}

/** Registers a channel to this user's account. Gives what ChanServ says. */
export function registerChannel(session: Session, name: string): Promise<string> {
  return askService(session, "CS", "REGISTER", name);
}

/**
 * Gives or takes a rank. In a registered channel, an account keeps it for its next visit. Gives what
 * ChanServ says, if it was asked.
 */
export async function setRank(
  session: Session,
  channel: Conversation,
  nick: string,
  rank: Rank,
  isOn: boolean,
): Promise<string | void> {
  const { account } = personOf(session.state, nick);
  const before = ranksOf(channel, nick);
  const [highest] = isOn ? toRanks(before + rank) : before.replace(rank, "");
  await session.request("MODE", channel.name, (isOn ? "+" : "-") + rank, nick);
  const isKept = CHANNEL_MODE.registered in channel.modes && session.state.account;
  // ChanServ keeps one rank for an account, which is to be its highest.
  if (!isKept || !account || highest === before[0]) return;
  const change = highest ? `+${highest}` : `-${rank}`;
  return await askService(session, "CS", "AMODE", channel.name, change, account);
}

/** Bans someone by their account, or a guest by their host, and removes them. */
export async function ban(session: Session, name: string, nick: string, why = ""): Promise<void> {
  const { account, address } = personOf(session.state, nick);
  const letter = session.state.isupport.get("ACCOUNTEXTBAN")?.split(",")[0];
  const byHost = address ? `*!*@${address.split("@")[1]}` : `${nick}!*@*`;
  const mask = account && letter ? `${letter}:${account}` : byHost;
  await session.request("MODE", name, `+${CHANNEL_MODE.ban}`, mask);
  await kick(session, name, nick, why);
}

/** Removes someone from a channel. */
export async function kick(session: Session, name: string, nick: string, why = ""): Promise<void> {
  await session.request("KICK", name, nick, ...why ? [why] : []);
}

/** The masks that are banned from a channel. */
export async function listBans(session: Session, name: string): Promise<string[]> {
  const lines = await session.request("MODE", name, CHANNEL_MODE.ban);
  return lines.filter(({ command }) => command === "367").map(({ params }) => params[2]!);
}
