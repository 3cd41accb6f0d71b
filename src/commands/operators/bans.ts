import { toText } from "../../protocol/bytes.ts";
import { isWord } from "../../protocol/format_message.ts";
import { LIMITS } from "../../protocol/limits.ts";
import { completeMask } from "../../protocol/masks.ts";
import * as errors from "../../protocol/numerics/errors.ts";
import { notice } from "../../protocol/numerics/replies.ts";
import type { BanScope } from "../../state/server_ban.ts";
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
    help: `${name} <nick!user@host> [<seconds> <reason>]\n` +
      `Ban a mask from ${reach}, at once, and for ever with 0 seconds. The mask alone lifts the ban.`,
    run(context, [given, duration, reason]) {
      const { ircd: { log }, user, reply, commit } = context;
      if (!isWord(given) || given.length > LIMITS.mask) return reply(errors.needMoreParams(name));
      const mask = completeMask(given);
      // The mask may name an address, which &SERVER must not show.
      const what = toText(`${scope}-line "${mask}"`);
      if (duration === undefined) {
        log.info(`${toText(user.nick)} lifted the ${what}`);
        commit({ kind: "unban", by: user.id, scope, mask });
        return untilStored(context);
      }
      if (reason === undefined || !/^\d{1,10}$/.test(duration)) {
        return reply(errors.needMoreParams(name));
      }
      const seconds = Number(duration);
      const expires = seconds === 0 ? undefined : Date.now() + seconds * 1000;
      log.info(`${toText(user.nick)} set the ${what} for ${seconds} seconds: ${toText(reason)}`);
      commit({ kind: "ban", by: user.id, ban: { scope, mask, reason, expires } });
      return untilStored(context);
    },
  });
}

/** Holds the operator's next line back, so that any later reply means that the ban is durable. */
function untilStored({ ircd, reply }: Context): Result {
  return ircd.store?.flush().catch(() =>
    reply(notice("That is in force, but not yet stored: the store is failing"))
  );
}
