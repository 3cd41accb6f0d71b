import type { ByteString } from "../../protocol/bytes.ts";
import { hasCapability } from "../../protocol/capabilities.ts";
import { USER_MODE } from "../../protocol/modes.ts";
import { hostOfAddress } from "../../protocol/names.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { rankPrefixes } from "../../protocol/ranks.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import { seesDetails, seesIdleTime } from "../../rules/visibility.ts";
import type { Channel } from "../../state/channel.ts";
import type { Server } from "../../state/server.ts";
import { isOperator, shownHost, type User } from "../../state/user.ts";
import type { Context } from "../context.ts";

/** Someone whom WHO has found. */
interface Found {
  readonly user: User;
  readonly server: Server;
  readonly channel: Channel | undefined;
}

type Field = (found: Found, context: Context) => ByteString;

/** The fields of WHOX, in the order of its reply. Only the token comes before them. */
const FIELDS: Readonly<Record<string, Field>> = {
  c: ({ channel }) => channel?.name ?? "*",
  u: ({ user }) => user.username,
  i: address,
  h: ({ user }) => shownHost(user),
  s: ({ server }) => server.name,
  n: ({ user }) => user.nick,
  f: flags,
  d: ({ server }) => `${server.hops}`,
  l: idleSeconds,
  a: ({ user }) => user.account ?? "0",
  o: () => "n/a",
  r: ({ user }) => user.realname,
};

export function whoEntry(found: Found, context: Context): Numeric {
  const { user, server, channel } = found;
  return replies.whoEntry(
    channel?.name ?? "*",
    user.username,
    shownHost(user),
    server.name,
    user.nick,
    flags(found, context),
    server.hops,
    user.realname,
  );
}

/** Reads `<letters>[,<token>]`, and gives what writes the entries that it asks for. */
export function whoxEntry(request: ByteString): typeof whoEntry {
  const [letters = "", token = ""] = request.split(",");
  const fields = Object.keys(FIELDS).filter((it) => letters.includes(it)).map((it) => FIELDS[it]!);
  if (letters.includes("t") && /^\d{1,3}$/.test(token)) fields.unshift(() => token);
  return (found, context) =>
    replies.whoxEntry(fields.map((field) => field(found, context)), letters.includes("r"));
}

function flags({ user, channel }: Found, { capabilities }: Context): ByteString {
  const ranks = channel?.members.get(user.id) ?? "";
  return (user.away === undefined ? "H" : "G") + (isOperator(user) ? "*" : "") +
    rankPrefixes(ranks, hasCapability(capabilities, "multi-prefix")) +
    (user.modes.includes(USER_MODE.bot) ? "B" : "");
}

function address({ user }: Found, { config, user: asker }: Context): ByteString {
  const shown = seesDetails(asker, user, config) ? user.address : undefined;
  return hostOfAddress(shown ?? "255.255.255.255");
}

function idleSeconds({ user }: Found, { ircd, config, user: asker }: Context): ByteString {
  const lastSpoke = ircd.sessions.byUser.get(user.id)?.lastSpoke;
  const known = lastSpoke && seesIdleTime(asker, user, config);
  return known ? `${toSeconds(ircd.clock.now() - lastSpoke)}` : "0";
}
