import { addressBlock, parseAddressRange } from "../../protocol/address.ts";
import { banMask } from "../../protocol/ban_mask.ts";
import { type ByteString, toText } from "../../protocol/bytes.ts";
import { parseDuration } from "../../protocol/duration.ts";
import { sameName } from "../../protocol/fold_case.ts";
import { splitUserMask } from "../../protocol/masks.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { notice } from "../../protocol/numerics/replies.ts";
import { findUser } from "../../state/network.ts";
import type { BanScope } from "../../state/server_ban.ts";
import type { User } from "../../state/user.ts";
import { type Command, command, type Result } from "../command.ts";
import type { Context } from "../context.ts";

export const kline = banCommand("K", "this server");
export const gline = banCommand("G", "the whole network");

function banCommand(scope: BanScope, reach: string): Command {
  const name = `${scope}LINE`;
  return command({
    name,
    params: { min: 1, max: 3 },
    operatorsOnly: true,
    help: `${name} <target> [<duration> <reason>]\n` +
      `Ban a nick!user@host, a host, a CIDR range or a user's address from ${reach}.\n` +
      "The duration is seconds, or like 30m, 2h, 1d or 1w; 0 is for ever. The mask alone lifts a ban.",
    run(context, [given, duration, reason]) {
      const { ircd: { log }, network, user, reply, commit } = context;
      const target = duration === undefined ? undefined : findUser(network(), given);
      const mask = target ? maskFor(target) : banMask(given);
      if (!mask) return reply(errors.needMoreParams(name));
      if (duration === undefined) return lift(context, scope, mask);
      const seconds = parseDuration(duration);
      if (reason === undefined || seconds === undefined) return reply(errors.needMoreParams(name));

      if (target) reply(notice(`Banning ${target.nick} as ${mask}`));
      if (scope === "G" && network().servers.size > 1 && isRange(mask)) {
        reply(
          notice("Servers that run ngIRCd match nobody by a range: add a mask with * for them"),
        );
      }
      const expires = seconds === 0 ? undefined : Date.now() + seconds * 1000;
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
    reply(notice(`${mask} stays banned by a [Ban] in the configuration`));
  }
  log.info(toText(`${user.nick} lifted the ${scope}-line "${mask}"`));
  commit({ kind: "unban", by: user.id, scope, mask });
  return untilStored(context);
}

/** A host that comes without its address may be a cloak that many share, so the user name counts. */
function maskFor({ address, username, host }: User): ByteString {
  return address === undefined ? `*!${username}@${host}` : `*!*@${addressBlock(address)}`;
}

function isRange(mask: ByteString): boolean {
  const { host } = splitUserMask(mask);
  return host.includes("/") && parseAddressRange(host) !== undefined;
}

/** Holds the operator's next line back, so that any later reply means that the ban is durable. */
function untilStored({ ircd, reply }: Context): Result {
  return ircd.store?.flush().catch(() =>
    reply(notice("That is in force, but not yet stored: the store is failing"))
  );
}
