import type { Connection } from "../../net/lines/connection.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { twoDigits } from "../../protocol/dates.ts";
import type { Numeric } from "../../protocol/numerics/numeric.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { toSeconds } from "../../protocol/stamp.ts";
import { configuredBans } from "../../rules/server_bans.ts";
import { type BanScope, hasExpired } from "../../state/server_ban.ts";
import { shownMask } from "../../state/user.ts";
import { query } from "../command.ts";
import type { QueryContext, Report } from "../context.ts";

export const stats = query({
  name: "STATS",
  params: { min: 0, max: 2 },
  penalty: 2,
  serverParam: () => 1,
  help: "STATS [<letter> [<server>]]\n" +
    "Show the links and your own connection (l), how often each command was used (m), or the\n" +
    'uptime (u). IRC operators with the privilege "ban" can list G-lines (g) and K-lines (k),\n' +
    'and those with "addresses" all connections (L).',
  privilegeFor: ([word = ""]) =>
    /^[gk]/i.test(word) ? "ban" : word[0] === "L" ? "addresses" : undefined,
  run: (context, [word]) => context.stream(report(context, word?.[0] ?? "*")),
});

function* report(context: QueryContext, letter: ByteString): Report {
  if ("gG".includes(letter)) yield* bans(context, "G", letter);
  else if ("kK".includes(letter)) yield* bans(context, "K", letter);
  else if ("lL".includes(letter)) yield* connections(context, letter === "L");
  else if ("mM".includes(letter)) yield* commandUsage(context);
  else if ("uU".includes(letter)) yield uptime(context);
  yield replies.endOfStats(letter);
}

function* bans(
  { ircd, network, config }: QueryContext,
  scope: BanScope,
  letter: string,
): Report {
  for (const list of [configuredBans(config), network().bans.values()]) {
    for (const ban of list) {
      const isShown = ban.scope === scope && !hasExpired(ban, ircd.clock.now());
      yield isShown
        ? replies.statsBan(letter, ban.mask, toSeconds(ban.expires ?? 0), ban.reason)
        : 1;
    }
  }
}

function* connections({ ircd, network, user }: QueryContext, all: boolean): Generator<Numeric> {
  const now = ircd.clock.now();
  for (const id of all ? [...ircd.sessions.byUser.keys()] : [user.id]) {
    for (const { connection } of ircd.sessions.of(id)) {
      const owner = network().users.get(id);
      if (owner) yield traffic(shownMask(owner), connection, now);
    }
  }
  for (const { server, connection } of ircd.links?.established.values() ?? []) {
    yield traffic(server.name, connection, now);
  }
}

function traffic(name: ByteString, { queue, reader, opened }: Connection, now: number): Numeric {
  const sent = [queue.size, queue.linesSent, queue.bytesSent];
  const received = [reader.linesRead, reader.bytesRead];
  return replies.statsLink(name, [...sent, ...received, toSeconds(now - opened)]);
}

function commandUsage({ ircd }: QueryContext): Numeric[] {
  return [...ircd.usage.byCommand]
    .sort(([one], [other]) => one < other ? -1 : 1)
    .map(([name, { local, bytes, remote }]) => replies.statsCommand(name, local, bytes, remote));
}

function uptime({ ircd }: QueryContext): Numeric {
  const seconds = toSeconds(ircd.clock.now() - ircd.started);
  const whole = (unit: number): number => Math.floor(seconds / unit);
  const clock = `${whole(3600) % 24}:${twoDigits(whole(60) % 60)}:${twoDigits(seconds % 60)}`;
  return replies.statsUptime(whole(86400), clock);
}
