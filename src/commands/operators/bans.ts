import { addressBlock, parseAddressRange } from "../../protocol/address.ts";
import { banMask } from "../../protocol/ban_mask.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { parseDuration } from "../../protocol/duration.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { splitUserMask } from "../../protocol/masks.ts";
import { isValidNick } from "../../protocol/names.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import * as replies from "../../protocol/numerics/replies.ts";
import { findUser } from "../../state/network.ts";
import { banKey, type BanScope } from "../../state/server_ban.ts";
import type { User } from "../../state/user.ts";
import { type Command, command, type Result } from "../command.ts";
import type { Context } from "../context.ts";
import { untilStored } from "../until_stored.ts";

export const kline = banCommand("K", "this server");
export const gline = banCommand("G", "the whole network");

function banCommand(scope: BanScope, reach: string): Command {
  const name = `${scope}LINE`;
  return command({
    name,
    params: { min: 1, max: 3 },
    privilege: "ban",
    help: `${name} <target> [<duration> <reason>]\n` +
      `Ban a nick!user@host, a host, a CIDR range or a user's address from ${reach}.\n` +
      "Give the duration in seconds, or as in 30m, 2h, 1d or 1w; 0 is for ever.\n" +
      "To lift a ban, give only its mask.",
    run(context, [given, duration, reason]) {
      const { ircd: { log }, network, user, reply, commit } = context;
      const target = duration === undefined ? undefined : findUser(network(), given);
      const mask = target ? maskFor(target) : banMask(given);
      if (!mask) return reply(errors.needMoreParams(name));
      if (duration === undefined) {
        // A ban that was set on a nick has that user's address as its mask, and would silently stay.
        if (isValidNick(given) && !network().bans.has(banKey(scope, mask))) {
          const advice = `Give the mask that STATS ${scope.toLowerCase()} shows`;
          reply(replies.notice(`No ${scope}-line has the mask ${mask}. ${advice}`));
        }
        return lift(context, scope, mask);
      }
      const seconds = parseDuration(duration);
      if (reason === undefined || seconds === undefined) return reply(errors.needMoreParams(name));

      if (target) reply(replies.notice(`Banning ${target.nick} as ${mask}`));
      if (scope === "G" && network().servers.size > 1 && isRange(mask)) {
        reply(
          replies.notice(
            "Servers that run ngIRCd match nobody by a range: add a mask with * for them",
          ),
        );
      }
      const expires = seconds === 0 ? undefined : context.ircd.clock.now() + seconds * 1000;
      // The mask may name an address, which &SERVER must not show.
      log.info(
        toText(`${user.nick} set the ${scope}-line "${mask}" for ${seconds} seconds: ${reason}`),
      );
      commit({ kind: "ban", by: user.id, ban: { scope, mask, reason, expires } });
      return untilStored(context);
    },
  });
}

function lift(context: Context, scope: BanScope, mask: ByteString): Result {
  const { ircd: { log }, config, user, reply, commit } = context;
  if (scope === "K" && config.bans.some((ban) => sameName(ban.mask, mask))) {
    reply(replies.notice(`${mask} stays banned by a [Ban] in the configuration`));
  }
  log.info(toText(`${user.nick} lifted the ${scope}-line "${mask}"`));
  commit({ kind: "unban", by: user.id, scope, mask });
  return untilStored(context);
}

/**
 * The mask that bans a user: their address or, where it is unknown, their user name and host. The
 * host alone may be a cloak that many share.
 */
function maskFor({ address, username, host }: User): ByteString {
  return address === undefined ? `*!${username}@${host}` : `*!*@${addressBlock(address)}`;
}

function isRange(mask: ByteString): boolean {
  const { host } = splitUserMask(mask);
  return host.includes("/") && parseAddressRange(host) !== undefined;
}
