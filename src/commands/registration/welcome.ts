import { startDate } from "../../protocol/dates.ts";
import { CHANNEL_MODES, USER_MODES } from "../../protocol/modes.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { RELEASE } from "../../protocol/version.ts";
import { followOperatorLogin } from "../../sessions/operators.ts";
import { shownHost, shownMask } from "../../state/user.ts";
import { joinChannel } from "../channels/join.ts";
import type { Context } from "../context.ts";
import { sendAllTokens } from "../queries/isupport.ts";
import { lusersReplies } from "../queries/lusers.ts";
import { motdReplies } from "../queries/motd.ts";
import { defaultModes, withDefaultModes } from "./default_modes.ts";

/** Alphabetical, with a small letter before its capital. */
function listLetters(modes: ReadonlyMap<string, unknown>): string {
  const rank = (letter: string): number =>
    letter.toLowerCase().charCodeAt(0) * 2 + (letter < "a" ? 1 : 0);
  return [...modes.keys()].sort((one, other) => rank(one) - rank(other)).join("");
}

const USER_MODE_LETTERS = listLetters(USER_MODES);
const CHANNEL_MODE_LETTERS = listLetters(CHANNEL_MODES);

/** Greets a user who has just registered. `context.user` doesn't have the default modes yet. */
export async function welcome(context: Context): Promise<void> {
  const { ircd, config, session } = context;
  const since = ircd.live.stamp();
  await session.catchUp(async () => {
    await greet(context);
    confirmDefaultModes(context);
    followOperatorLogin(ircd, session);
    for (const feature of ircd.features.active) await feature.onAttach?.(context, since);
  }, (error) => ircd.reportFault(error));
  for (const { name, autojoin } of config.channels) {
    if (autojoin) await joinChannel(context, name, "");
  }
}

/** Sends all from 001 to the MOTD, and what features add to that. */
export async function greet(context: Context): Promise<void> {
  await context.stream(greeting(context));
  sendAllTokens(context);
  await context.stream(lusersReplies(context));
  for (const feature of context.ircd.features.active) {
    if (feature.beforeMotd) await feature.beforeMotd(context);
  }
  await context.stream(endOfGreeting(context));
  for (const feature of context.ircd.features.active) await feature.onWelcome?.(context);
}

function confirmDefaultModes({ config, user, reply, send }: Context): void {
  const modes = defaultModes(config);
  if (!modes) return;
  const shown = withDefaultModes(user, config);
  send({ source: shownMask(shown), command: "MODE", params: [user.nick, `+${modes}`] });
  if (shownHost(shown) !== user.host) reply(replies.hostHidden(shownHost(shown)));
}

function* greeting(context: Context): Generator<Numeric> {
  const { ircd, config: { global }, user } = context;
  yield replies.welcome(shownMask(user));
  yield replies.yourHost(global.name, RELEASE, Deno.build.target);
  yield replies.created(startDate(ircd.started));
  yield replies.myInfo(global.name, RELEASE, USER_MODE_LETTERS, CHANNEL_MODE_LETTERS);
}

function* endOfGreeting(context: Context): Generator<Numeric> {
  yield* motdReplies(context.config);
  if (context.config.options.cloakHost) yield replies.hostHidden(context.user.host);
}
