import { checkPassword } from "../../host/check_password.ts";
import type { ByteString } from "../../protocol/bytes.ts";
import { isByServices } from "../../sessions/login.ts";
import { refuseBanned } from "../../sessions/refuse.ts";
import type { Lookups, UserLine } from "../../sessions/session.ts";
import { askPam } from "../accounts/check_login.ts";
import type { EarlyContext } from "../context.ts";
import type { EntryVerdict } from "./describe_user.ts";
import { banOnConnecting } from "./early_bans.ts";

/** A verdict, and what USER gave. Where PAM has changed the name, it is PAM's. */
interface Entry {
  readonly verdict: EntryVerdict;
  readonly userLine: UserLine;
}

/** Asks PAM where it is on, and otherwise compares the server's password. It may end the session. */
export async function checkEntry(
  context: EarlyContext,
  userLine: UserLine,
  password: ByteString | undefined,
  lookups: Lookups,
): Promise<Entry> {
  const { ircd: { pam, config }, session } = context;
  const entry = (verdict: EntryVerdict): Entry => ({ verdict, userLine });
  if (!pam) {
    const expected = config.global.password;
    if (expected === "") return entry("admitted");
    if (await turnsAwayBanned(context, "admitted")) return entry("refused");
    const verdict = await checkPassword(expected, password ?? "", session.address);
    return entry(({ right: "admitted", wrong: "refused", busy: "busy" } as const)[verdict]);
  }
  const { login } = session;
  // PAM has been asked already, through SASL.
  if (login && !login.id && !isByServices(login)) {
    return entry(login.name === userLine.name ? "identified" : "admitted");
  }
  if (!password && config.options.pamIsOptional) return entry("admitted");
  if (await turnsAwayBanned(context, "identified")) return entry("refused");
  const host = lookups.host ?? session.address;
  const verdict = await askPam({ pam, config }, userLine.name, password ?? "", host);
  if (typeof verdict === "string") return entry(verdict === "wrong" ? "refused" : "busy");
  // An `@` that PAM has taken as a part of the name names no device.
  session.device = verdict.device;
  return { verdict: "identified", userLine: { ...userLine, name: verdict.user } };
}

/**
 * Turns away a client whom a ban would keep out even with the right password. That comes before the
 * password is looked at, so that neither the answer nor its delay says whether it was right.
 */
async function turnsAwayBanned(context: EarlyContext, ifRight: EntryVerdict): Promise<boolean> {
  const ban = await banOnConnecting(context, ifRight);
  if (ban && !context.session.closed) refuseBanned(context.ircd, context.session, ban);
  return ban !== undefined;
}
